// Marginals from a few ever wider cutsets. Each step makes one, and bounds its pins.
#include "methods/cutset/method.hpp"
#include "methods/cutset/mixture.hpp"
#include "methods/cutset/tuning.hpp"
#include "methods/room.hpp"

namespace spinbound {
namespace {

/// A mixture's forecast work, beside pilots and terms.
constexpr double kMixtureNodesPerSpin = 400;
/// Against a mixture meeting the goal.
constexpr double kMixtureOdds = 24;
/// In a larger graph some pin is nearly always flipped.
constexpr std::uint32_t kMostMixtureSpins = 20'000;

class MixtureLadder : public Solver {
 public:
  MixtureLadder(MarginalTargets& targets, Run& run)
      : targets_(targets),
        run_(run),
        tuning_(run.tuning<CutsetTuning>()),
        node_work_(work_per_node(targets.graph(), run)) {}

  [[nodiscard]] Forecasts forecast() const override {
    if (level_ == tuning_.mixture_levels.size()) return {};
    const MixtureLevel& next = tuning_.mixture_levels[level_];
    const double spins = targets_.graph().size();
    const double nodes = std::min(next.pilot_nodes, kMixturePilotNodes * spins) +
                         kMixtureNodesPerSpin * spins + next.term_nodes / 4;
    // Few tables are as wide as the widest.
    const double tables = std::ldexp(spins / 8, std::min<int>(next.table_width, spins));
    return {{"choosing a cutset", nodes * node_work_ + tables,
             width_ < 0.9 ? width_ / 3 : kInfinity, kInfinity, kMixtureOdds}};
  }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    std::optional<Mixture> mixture =
        split_by_cutset(targets_.graph(), targets_.questions(), targets_.open(),
                        tuning_.mixture_levels[level_++], targets_.goal() / 4, run_);
    if (!mixture) return;
    width_ = 1 - mixture->solved;
    bool gained = false;
    for (std::size_t i = 0; i < mixture->questions.size(); ++i) {
      Question& question = targets_.questions()[mixture->questions[i]];
      const Interval answer = mixture->answer(i, kAnyProbability);
      if (answer.width() < question.answer.width() / 2)
        question.guess = mixture->answers[i].middle();
      gained |= answer.width() < question.answer.width();
      question.learn(answer);
    }
    if (gained) targets_.update();
    targets_.mixture = std::make_shared<Mixture>(std::move(*mixture));
  }

  [[nodiscard]] Ending ending() const override { return Ending::kLoose; }

 private:
  MarginalTargets& targets_;
  Run& run_;
  const CutsetTuning& tuning_;
  double node_work_;       // Of one tree node.
  std::size_t level_ = 0;  // The next to try.
  double width_ = 1;       // Of every answer of the last level: the chance that a pin is flipped.
};

}  // namespace

std::unique_ptr<Solver> cutset_marginals(MarginalTargets& targets, Scheduler& /*scheduler*/) {
  Run& run = targets.run();
  const bool too_large = targets.graph().size() > kMostMixtureSpins;
  return run.is_automatic() && too_large
             ? nullptr
             : if_room_for(kWalkArcBytes, targets, std::make_unique<MixtureLadder>(targets, run));
}

}  // namespace spinbound
