// Counting from sampling, as the paper's section on large fields promises: each term of the
// telescoping product is estimated from exact samples of Glauber dynamics.
//
// Term i is -ln p_i, where p_i is the chance that spin i has its reference value given the spins
// before it. A sample gives Y, that chance given its neighbours as well: a number with mean p_i in
// a known range of length r_i. With x_i = mean(Y) / p_i - 1 over N_i samples, Hoeffding's
// inequality bounds each x_i and, far better than their total, the sum of all x_i. And ln(1 + x) is
// nearly x.
#include "base/numeric/functions.hpp"
#include "engines/chain/coupling.hpp"
#include "engines/chain/heat_bath.hpp"
#include "engines/walk/beliefs.hpp"
#include "engines/walk/pin_order.hpp"
#include "methods/glauber/method.hpp"

namespace spinbound {
namespace {

struct SampledTerm {
  Spin spin;
  Interval range;             // Of Y.
  Interval neg_log;           // What that alone proves.
  Sum total;                  // Of Y, over...
  std::uint64_t samples = 0;  // ...this many samples.
};

/// Samples a graph with some of its spins pinned.
class PinnedSampler : public GraphSampler {
 public:
  PinnedSampler(CouplingSampler& chain, const State& pinned) : chain_(chain), pinned_(pinned) {}
  Ending draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) override {
    return chain_.draw_given(draw, pinned_, state);
  }

 private:
  CouplingSampler& chain_;
  const State& pinned_;
};

class Counter {
 public:
  Counter(const Graph& graph, std::uint64_t seed, Run& run)
      : graph_(graph),
        seed_(seed),
        run_(run),
        chain_(graph, run, kMaxRoundingDistance),
        reference_(graph.size(), 0),
        terms_(graph.size()) {
    const PinOrder order = order_by_belief(guess_fields(graph, 8, run), run.threads());
    for (const Spin v : graph.spins()) terms_[order[v] / 2].spin = v;
    for (SampledTerm& term : terms_) {
      const int value = pin_value(order[term.spin]);
      const double rounding = graph.degree(term.spin) * graph.strength(term.spin) * kRoundoff;
      const Interval odds =
          local_field(graph, reference_, term.spin).widened(rounding) * (2.0 * value);
      term.range = logistic(odds);
      term.neg_log = softplus(-odds);
      reference_[term.spin] = static_cast<std::int8_t>(value);
    }
  }

  /// Brings each term to about `rate` samples for each unit of its range.
  Ending sample(double rate) {
    State pinned(graph_.size(), 0);
    PinnedSampler sampler(chain_, pinned);
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      SampledTerm& term = terms_[i];
      const auto count = static_cast<std::uint64_t>(rate * term.range.width());
      const auto add = [&](std::span<const std::int8_t> state) {
        const double y =
            logistic(2 * reference_[term.spin] * local_field(graph_, state, term.spin).lo);
        term.total.add(term.range.clamp(y));
      };
      // Each term has a seed of its own.
      const std::uint64_t seed = RandomStream({seed_, i}, Purpose::kTerms).bits();
      const Drawn drawn = draw_in_order(sampler, graph_.size(), {seed, term.samples},
                                        count - term.samples, add, run_);
      if (drawn.ending != Ending::kReached) return drawn.ending;
      term.samples = count;
      pinned[term.spin] = reference_[term.spin];
    }
    return Ending::kReached;
  }

  /// Misses ln Z with probability at most `risk`.
  [[nodiscard]] Interval log_z(double risk) const {
    Sum total = log_weight(graph_, reference_, 1);
    const double each = std::log(4 * static_cast<double>(terms_.size() + 1) / risk);
    double squares = 0;
    for (const SampledTerm& term : terms_) {
      if (term.samples == 0) {
        total.add(term.neg_log);
        continue;
      }
      const auto samples = static_cast<double>(term.samples);
      const double mean = term.total.value() / samples;
      const double deviation = term.range.width() * std::sqrt(each / 2 / samples);
      const double least = std::max(mean - deviation, term.range.lo);
      const double x = deviation / least;
      // Which terms take part in the sum must not depend on the samples, so one that is too rough
      // spoils this round.
      if (!(x < 0.5)) return kAnyNumber;
      // Samples and Y are off by rounding, which moves the mean of Y by this much at most.
      const double bias = term.range.width() * max_sample_distance(graph_.size()) + 0x1p-30;
      total.add(-std::log(mean), x * x / (2 * (1 - x) * (1 - x)) + 2 * bias / least);
      squares += std::pow(term.range.width() / least, 2) / samples;
    }
    return total.bounds().widened(std::sqrt(squares * std::log(4 / risk) / 2));
  }

 private:
  const Graph& graph_;
  std::uint64_t seed_;
  Run& run_;
  CouplingSampler chain_;
  State reference_;                 // The value of each spin in its term.
  std::vector<SampledTerm> terms_;  // In the order of pinning.
};

/// Each step is a round with three times the samples of the last.
class SampledCounting : public Solver {
 public:
  SampledCounting(LogZTargets& targets, Risk risk, Run& run)
      : targets_(targets), risk_(risk.chance), counter_(targets.graph(), risk.seed, run) {
    // With no samples yet, this much is certain.
    targets.tighten(counter_.log_z(1));
  }

  [[nodiscard]] Forecasts forecast() const override {
    if (ending_ != Ending::kReached || rate_ > 1e15) return {};
    const double work = 8 * rate_ * targets_.graph().size() * work_of_pass(targets_.graph());
    const double width = targets_.width() / std::sqrt(3);
    return {{"sampling", work, width, work * std::pow(width / targets_.goal(), 2)}};
  }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    ending_ = counter_.sample(rate_);
    if (ending_ != Ending::kReached) return;
    // Round k may fail with 1 / (k (k + 1)) of the risk, so it does not matter which is the last.
    targets_.tighten_likely(counter_.log_z(risk_ / (round_ * (round_ + 1))));
    ++round_;
    rate_ *= 3;
  }

  [[nodiscard]] Ending ending() const override { return std::max(ending_, Ending::kRounding); }

 private:
  LogZTargets& targets_;
  double risk_;  // That any round misses.
  Counter counter_;
  double round_ = 1;                  // The next...
  double rate_ = 64;                  // ...and its samples for each unit of a term's range.
  Ending ending_ = Ending::kReached;  // Of the last.
};

}  // namespace

std::unique_ptr<Solver> count_by_glauber(LogZTargets& targets, Scheduler& scheduler) {
  return std::make_unique<SampledCounting>(targets, scheduler.take_risk(), targets.run());
}

}  // namespace spinbound
