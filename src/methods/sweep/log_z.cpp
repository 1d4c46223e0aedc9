// Each round of plain passes suggests an estimate, and each proof tightens the targets.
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
  [[nodiscard]] bool wants_estimates() const override { return true; }

  [[nodiscard]] SweepGoal goal_after(double width) const {
    const double next =
        next_milestone(width, targets_.goal(), 2 * Options::kLogZEps, kSweepMilestone);
    return {Use::kLogZ, targets_.share_of(next), bytes(), 1, next <= targets_.goal()};
  }

  SweepGoal first_goal() override { return goal_after(targets_.width()); }

  void take_results(Sweep::Stage before) override {
    const bool was_round = before == Sweep::Stage::kSettling || before == Sweep::Stage::kPolishing;
    if (was_round && sweep_->has_estimate()) {
      // The flat terms of a round that settles are a bias that its layers agree on.
      const double bias = before == Sweep::Stage::kSettling ? kPlainExcess : 0;
      targets_.suggest(sweep_->plain().log_z(), sweep_->plain().disagreement() + bias);
    }
    if (sweep_->stage() != Sweep::Stage::kProved) return;

    const Interval log_z = sweep_->certificate().log_z;
    targets_.tighten(log_z);
    if (log_z.width() < kInfinity) {
      targets_.suggest(sweep_->certificate().log_estimate, log_z.width() / 16);
    }
    // The goal of a part can have moved either way since the proof began.
    if (targets_.is_done()) return sweep_.reset();
    if (log_z.width() <= sweep_->goal().width && goal_after(0).width < sweep_->goal().width) {
      return sweep_->aim(goal_after(0));
    }
    sweep_->judge(log_z.width());
  }

  LogZTargets& targets_;
};

}  // namespace

std::unique_ptr<Solver> sweep_log_z(LogZTargets& targets, Scheduler& /*scheduler*/) {
  return std::make_unique<LogZSweep>(targets, targets.run());
}

}  // namespace spinbound
