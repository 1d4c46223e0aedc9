// The swept part's ln Z tightens the targets. If other components remain, it goes into the constant
// once it is narrow enough, and the part leaves the graph.
#include "engines/sweep/sweep.hpp"
#include "methods/milestone.hpp"
#include "methods/sweep/method.hpp"
#include "methods/sweep/sweep_solver.hpp"

namespace spinbound {
namespace {

class LogZSweep : public SweepSolver {
 public:
  LogZSweep(LogZTargets& targets, Run& run) : SweepSolver(targets, run), targets_(targets) {}

 private:
  [[nodiscard]] bool wants_estimates() const override { return part_.is_whole(); }

  /// Other components need some of the width too.
  [[nodiscard]] double share_of(double width) const {
    return targets_.share_of(width) / (part_.is_whole() ? 1 : 4);
  }

  [[nodiscard]] SweepGoal goal_after(double width) const {
    const double next =
        next_milestone(width, targets_.goal(), 2 * Options::kLogZEps, kSweepMilestone);
    return {Use::kLogZ, share_of(next), static_cast<double>(run_.max_memory())};
  }

  SweepGoal first_goal() override { return goal_after(targets_.width()); }

  void take_results(Sweep::Stage before) override {
    const bool was_round = before == Sweep::Stage::kSettling || before == Sweep::Stage::kPolishing;
    if (was_round && sweep_->has_estimate() && part_.is_whole()) {
      // The flat terms of a round that settles are a bias that its layers agree on.
      const double bias = before == Sweep::Stage::kSettling ? kPlainExcess : 0;
      targets_.suggest(sweep_->plain().log_z(), sweep_->plain().disagreement() + bias);
    }
    if (sweep_->stage() != Sweep::Stage::kProved) return;

    const Interval log_z = sweep_->certificate().log_z;
    if (part_.is_whole()) {
      targets_.tighten(log_z);
      if (log_z.width() < kInfinity) {
        targets_.suggest(sweep_->certificate().log_estimate, log_z.width() / 16);
      }
    }
    if (log_z.width() <= sweep_->goal().width && log_z.width() > share_of(targets_.goal())) {
      return sweep_->aim(goal_after(0));
    }
    sweep_->judge(log_z.width());
    const bool is_final = sweep_->stage() == Sweep::Stage::kEnded;
    if (part_.is_whole() || !is_final || log_z.width() > targets_.width() / 16) return;
    Sum solved;
    solved.add(log_z);
    targets_.remove(part_.taken, solved);
  }

  LogZTargets& targets_;
};

}  // namespace

std::unique_ptr<Solver> sweep_log_z(LogZTargets& targets, Run& run) {
  return std::make_unique<LogZSweep>(targets, run);
}

}  // namespace spinbound
