// Term i is -ln p_i, where p_i is the chance that spin i has its reference value given the spins
// before it. A sample gives Y, that chance given its neighbours as well: a number with mean p_i in
// a known range of length r_i. With x_i = mean(Y) / p_i - 1 over N_i samples, Hoeffding's
// inequality bounds each x_i and, far better than their total, the sum of all x_i. And ln(1 + x) is
// nearly x.
#include "solve/sampled_log_z.hpp"

#include "chain/coupling.hpp"
#include "chain/heat_bath.hpp"
#include "numeric/functions.hpp"
#include "solve/beliefs.hpp"
#include "solve/draw.hpp"
#include "solve/model_sampler.hpp"
#include "solve/pin_order.hpp"
#include "solve/report.hpp"
#include "solve/rough.hpp"

namespace spinbound {
namespace {

struct SampledTerm {
  Spin spin;
  Interval range;     // Of Y.
  Interval surprise;  // What that alone proves.
  Sum total;
  std::uint64_t samples = 0;
};

/// Samples a graph with some of its spins held.
class HeldSampler : public GraphSampler {
 public:
  HeldSampler(CouplingSampler& chain, const State& held) : chain_(chain), held_(held) {}
  Ending draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) override {
    return chain_.draw_given(draw, held_, state);
  }

 private:
  CouplingSampler& chain_;
  const State& held_;
};

class Counter {
 public:
  Counter(const Graph& graph, Run& run)
      : graph_(graph),
        run_(run),
        chain_(graph, run),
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
      term.surprise = softplus(-odds);
      reference_[term.spin] = static_cast<std::int8_t>(value);
    }
  }

  /// Brings each term to about `rate` samples for each unit of its range.
  Ending sample(double rate) {
    State held(graph_.size(), 0);
    HeldSampler sampler(chain_, held);
    for (std::size_t i = 0; i < terms_.size(); ++i) {
      SampledTerm& term = terms_[i];
      const auto wanted = static_cast<std::uint64_t>(rate * term.range.width());
      const auto add = [&](std::span<const std::int8_t> state) {
        const double y =
            logistic(2 * reference_[term.spin] * local_field(graph_, state, term.spin).lo);
        term.total.add(term.range.clamp(y));
      };
      // Each term has a seed of its own.
      const std::uint64_t seed =
          RandomStream({run_.confidence().seed.value(), i}, Purpose::kTerms).bits();
      const Drawn drawn = draw_in_order(sampler, graph_.size(), {seed, term.samples},
                                        wanted - term.samples, add, run_);
      if (drawn.ending != Ending::kReached) return drawn.ending;
      term.samples = wanted;
      held[term.spin] = reference_[term.spin];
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
        total.add(term.surprise);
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
      const double bias = term.range.width() * ModelSampler::max_distance(graph_.size()) + 0x1p-30;
      total.add(-std::log(mean), x * x / (2 * (1 - x) * (1 - x)) + 2 * bias / least);
      squares += std::pow(term.range.width() / least, 2) / samples;
    }
    return total.bounds().widened(std::sqrt(squares * std::log(4 / risk) / 2));
  }

 private:
  const Graph& graph_;
  Run& run_;
  CouplingSampler chain_;
  State reference_;
  std::vector<SampledTerm> terms_;
};

}  // namespace

LogZ sampled_log_z(const Problem& problem, Run& run) {
  const double eps = run.options().eps.value_or(Options::kLogZEps);
  const double risk = 1 - run.confidence().level;
  Counter counter(problem.graph, run);
  // With no samples yet, this much is certain.
  Interval bounds = problem.model_log_z(intersect(counter.log_z(1), rough_log_z(problem.graph, 1)));
  const double first = bounds.width() / 2;
  Ending ending = Ending::kReached;
  double rate = 64;
  // Round k may fail with 1 / (k (k + 1)) of the risk, so it does not matter which is the last.
  for (double k = 1; bounds.width() / 2 > eps && rate < 1e15; ++k, rate *= 3) {
    ending = counter.sample(rate);
    if (ending != Ending::kReached) break;
    const Interval now = counter.log_z(risk / (k * (k + 1)));
    const Interval both = intersect(bounds, problem.model_log_z(now));
    if (both.width() >= 0) bounds = both;
    show_progress(first, bounds.width() / 2, eps, run);
  }
  EngineList engines;
  engines.add("glauber");
  engines.mark_probabilistic();
  return {{bounds.middle(), bounds.lo, bounds.hi},
          make_report(ending, bounds.width() / 2, eps, engines, run)};
}

}  // namespace spinbound
