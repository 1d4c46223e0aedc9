// The sweep as a method. What it does with a proof depends on the targets; how it comes to one does
// not. Its first step finds the frontiers, and the rest are those of engines/sweep/sweep.hpp.
#pragma once

#include "engines/sweep/sweep.hpp"
#include "methods/scheduler.hpp"
#include "methods/sweep/tuning.hpp"

namespace spinbound {

/// A goal this many times below the default is approached by way of it.
inline constexpr double kSweepMilestone = 100;

class SweepSolver : public Solver {
 public:
  [[nodiscard]] Forecasts forecast() const override;
  void advance(std::string_view step, double budget) override;
  [[nodiscard]] Ending ending() const override {
    return sweep_ ? sweep_->ending() : Ending::kLoose;
  }
  [[nodiscard]] double bytes_held() const override { return sweep_ ? sweep_->bytes_held() : 0; }

 protected:
  SweepSolver(const Targets& targets, Run& run)
      : run_(run), tuning_(run.tuning<SweepStepTuning>()), targets_(targets) {}

  /// The memory that it may take.
  [[nodiscard]] virtual double bytes() const { return static_cast<double>(run_.max_memory()); }
  /// Called once there are frontiers.
  virtual SweepGoal first_goal() = 0;
  /// Called after each step. At Stage::kProved it must judge or aim the sweep.
  virtual void take_results(Sweep::Stage before) = 0;
  /// How many more proofs like the next it takes to reach the goal.
  [[nodiscard]] virtual double proofs_after_next() const { return 0; }
  /// Whether estimates are of use where there is no proof.
  [[nodiscard]] virtual bool wants_estimates() const { return false; }

  Run& run_;
  const SweepStepTuning& tuning_;
  std::unique_ptr<Sweep> sweep_;  // Null before and after its use.

 private:
  void plan();

  const Targets& targets_;
  bool planned_ = false;
};

}  // namespace spinbound
