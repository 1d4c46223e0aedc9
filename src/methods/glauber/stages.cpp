// ln Z from exact samples, wherever those are cheap.
//
// Pin spins in *stages* until the rest can be eliminated. If p_i is the chance of stage i's pins,
// given the stages before it, then ln Z = ln Z(given all pins) - sum of ln p_i. Pilot samples
// choose stages with p_i near 1/7, which takes the fewest samples in all.
//
// Each real sample of a stage adds an exponential number to a clock, which runs until r samples
// have matched the pins. The matches are then a Poisson process of rate p_i, so p_i times the clock
// has the Gamma(r) distribution, whatever p_i is. The sum of k logarithms of those has a known
// distribution, and the width is about 2 sqrt(2 k ln(2 / risk) / r).
#include "base/numeric/confidence.hpp"
#include "base/numeric/functions.hpp"
#include "engines/eliminate/eliminator.hpp"
#include "engines/eliminate/planner.hpp"
#include "engines/eliminate/work.hpp"
#include "methods/glauber/likely_pins.hpp"
#include "methods/glauber/method.hpp"
#include "methods/glauber/tuning.hpp"
#include "methods/pilot.hpp"

namespace spinbound {
namespace {

/// Against samples being cheap enough.
constexpr double kStagingOdds = 6;

class StagedSampling : public Solver {
 public:
  StagedSampling(LogZTargets& targets, Run& run)
      : targets_(targets),
        run_(run),
        tuning_(run.tuning<StageTuning>()),
        // It starts afresh on each new graph, and each start has its own share of the risk.
        start_(static_cast<double>(targets.revision() + 1)),
        risk_((1 - run.confidence().level) / (start_ * (start_ + 1))) {}

  [[nodiscard]] std::optional<Forecast> forecast() const override {
    if (ending_ != Ending::kOverBudget) return std::nullopt;
    if (stages_.empty() && !next_) {
      return Forecast{"drawing a pilot", pilot_work(), kInfinity, kInfinity, kStagingOdds};
    }
    const double to_goal = work_per_match() * std::max(enough_matches() - matches_, 1.0);
    if (!pinned_log_z_) {
      const bool is_new = stages_.empty();
      return Forecast{"choosing pins", pilot_work(), kInfinity, is_new ? kInfinity : to_goal,
                      is_new ? kStagingOdds : kInfinity};
    }
    const double next = next_matches();
    return Forecast{"sampling", work_per_match() * (next - matches_), width_at(next), to_goal};
  }

  void advance(double /*budget*/) override {
    const Ending ending = pinned_log_z_ ? sample_round() : add_stage();
    if (ending != Ending::kReached) ending_ = ending;
  }

  [[nodiscard]] Ending ending() const override { return ending_; }

 private:
  struct Stage {
    std::unique_ptr<SampleSource> source;  // Given the stages before.
    LikelyPins pins;
    std::uint64_t drawn = 0;  // Real samples.
    double matches = 0;       // Among those, up to the last that counts...
    Sum clock;                // ...and the clock then.
    /// The clock at each later match. Samples come in batches, which may run past the last needed.
    std::vector<Sum> later;
    Sum running;  // The clock after all that were drawn.
  };

  [[nodiscard]] double pilot_work() const {
    if (!stages_.empty()) return tuning_.pilots * stages_.back().source->work_per_draw();
    return std::max(piloted_, kFirstPilot * kGuessedDrawWork * targets_.graph().extent());
  }

  /// A forecast, while spins are still to be pinned.
  [[nodiscard]] double stage_count() const {
    const auto made = static_cast<double>(stages_.size());
    if (pinned_log_z_ || stages_.empty()) return std::max(made, 1.0);
    const double pinned = targets_.graph().size() - rest_.graph.size();
    return made + 1 + made * std::max(0.0, rest_.graph.size() - 1.0 * 20) / pinned;
  }

  /// Of one more match in every stage.
  [[nodiscard]] double work_per_match() const {
    double work = 0;
    for (const Stage& stage : stages_) work += stage.source->work_per_draw() / stage.pins.chance;
    return work * stage_count() / std::max<double>(stages_.size(), 1);
  }

  /// Half of the risk is for the round that is meant to meet the goal, and the rest for all others.
  [[nodiscard]] double risk_at(double matches) const {
    return risk_ / 2 / (matches == enough_matches() ? 1 : round_ * (round_ + 1));
  }

  [[nodiscard]] double enough_matches() const {
    if (enough_ > 0) return enough_;
    const double half_width = 0.47 * targets_.share_of(targets_.goal());
    const double matches = 2 * stage_count() * std::log(4.4 / risk_) / (half_width * half_width);
    return std::ceil(std::min(matches + 2 * stage_count() / half_width + 16, 1e14));
  }

  [[nodiscard]] double next_matches() const {
    const double next = std::max(4 * matches_, 16 * stage_count());
    return matches_ < enough_matches() && 2 * next > enough_matches() ? enough_matches() : next;
  }

  [[nodiscard]] double width_at(double matches) const {
    return log_gamma_sum_interval(stage_count(), matches, 0.9 * risk_at(matches)).width();
  }

  /// A seed of its own for each use of each stage.
  [[nodiscard]] std::uint64_t seed_of(std::size_t stage, bool pilot) const {
    const Draw draw{run_.confidence().seed.value(), stage, pilot};
    return RandomStream(draw, Purpose::kStages, targets_.revision()).bits();
  }

  Ending add_stage() {
    if (stages_.empty() && !next_) rest_.graph = targets_.graph();
    // All stages keep their samplers, and these shares of the memory add up to less than 1.
    const auto number = static_cast<double>(stages_.size() + 1);
    const double bytes = static_cast<double>(run_.max_memory()) / (number * (number + 1));
    if (!next_) next_ = targets_.make_sample_source(rest_.graph, bytes);
    const Ending ending = next_->prepare(pilot_work());
    piloted_ += pilot_work();
    if (ending != Ending::kReached) return ending;

    const LikelyPins pins =
        find_likely_pins(*next_, rest_.graph.size(), seed_of(stages_.size(), true), run_);
    if (pins.ending != Ending::kReached) return pins.ending;
    State values(rest_.graph.size(), 0);
    for (const auto& [v, value] : pins.pins) values[v] = value;
    pin_spins(rest_, values, run_.threads());
    stages_.push_back({std::move(next_), pins});

    Planner planner(run_);
    const PlanLimits limits{static_cast<double>(run_.max_memory()), false, 20, Rules::kFronts};
    if (rest_.graph.size() == 0) {
      pinned_log_z_ = rest_.model_log_z({});
    } else if (const Plan* plan = planner.find(rest_.graph, limits)) {
      const std::optional<Sum> log_z = Eliminator(run_, run_.threads()).log_z(rest_.graph, *plan);
      if (log_z) pinned_log_z_ = rest_.model_log_z(log_z->bounds());
    }
    if (pinned_log_z_) enough_ = enough_matches();
    return Ending::kReached;
  }

  /// Draws until the stage has so many matches.
  Ending sample_stage(std::size_t index, double matches) {
    Stage& stage = stages_[index];
    const std::uint64_t seed = seed_of(index, false);
    const auto take = [&](std::span<const std::int8_t> state) {
      stage.running.add(
          -std::log1p(-RandomStream({seed, stage.drawn++}, Purpose::kStages).uniform()));
      if (!stage.pins.match(state)) return;
      if (stage.matches == matches) return stage.later.push_back(stage.running);
      ++stage.matches;
      stage.clock = stage.running;
    };
    for (; !stage.later.empty() && stage.matches < matches; ++stage.matches) {
      stage.clock = stage.later.front();
      stage.later.erase(stage.later.begin());
    }
    while (stage.matches < matches) {
      const auto count =
          static_cast<std::uint64_t>((matches - stage.matches) / stage.pins.chance / 2) + 16;
      const Ending ending = stage.source->draw(seed, count, take).ending;
      if (ending != Ending::kReached) return ending;
    }
    return Ending::kReached;
  }

  Ending sample_round() {
    const double matches = next_matches();
    for (std::size_t index = 0; index < stages_.size(); ++index) {
      if (const Ending ending = sample_stage(index, matches); ending != Ending::kReached) {
        return ending;
      }
    }
    conclude(matches, risk_at(matches));
    matches_ = matches;
    ++round_;
    // Far beyond the goal's own round, what is left of the width is rounding.
    return matches > 16 * enough_matches() ? Ending::kRounding : Ending::kReached;
  }

  // Rounding makes a sample match with a chance within `distance` of p_i. So the clock lies between
  // those of two exact processes, at the rates p_i + distance and p_i - distance. A tenth of the
  // risk goes to a lower bound on each p_i, which says how little that matters.
  void conclude(double matches, double risk) {
    const auto count = static_cast<double>(stages_.size());
    const double distance = max_sample_distance(targets_.graph().size()) + rest_.slack;
    const double least_gamma = std::exp(log_gamma_sum_interval(1, matches, 0.1 * risk / count).lo);
    Sum log_z;
    log_z.add(pinned_log_z_.value());
    for (const Stage& stage : stages_) {
      const double least_chance = least_gamma / stage.clock.value() - 2 * distance;
      if (!(least_chance > 0)) return;
      // The last term is far more than the rounding of the clock, and of its logarithm.
      log_z.add(std::log(stage.clock.value()), distance / least_chance + 0x1p-30);
    }
    const Interval log_gammas = log_gamma_sum_interval(count, matches, 0.9 * risk);
    targets_.tighten_likely(log_z.bounds() - log_gammas);
    targets_.suggest(log_z.value() - log_gammas.middle(), log_gammas.width());
  }

  LogZTargets& targets_;
  Run& run_;
  const StageTuning& tuning_;
  double start_;                         // 1 for the first graph of the targets.
  double risk_;                          // That any round misses.
  Ending ending_ = Ending::kOverBudget;  // Until no step is left.

  std::vector<Stage> stages_;
  Problem rest_;                          // Given the pins of all of them.
  std::unique_ptr<SampleSource> next_;    // For that, while it looks for a sampler...
  double piloted_ = 0;                    // ...and the work that such searches have had.
  std::optional<Interval> pinned_log_z_;  // Of rest_, once it is narrow. No stage is added then.
  double enough_ = 0;   // The matches of the goal's round, fixed before any real sample.
  double matches_ = 0;  // In each stage, in the last round.
  double round_ = 1;    // The next.
};

}  // namespace

std::unique_ptr<Solver> sampled_log_z(LogZTargets& targets, Run& run) {
  if (!run.is_automatic()) return count_by_glauber(targets, run);
  return run.options().confidence ? std::make_unique<StagedSampling>(targets, run) : nullptr;
}

}  // namespace spinbound
