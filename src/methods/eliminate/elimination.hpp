// Variable elimination as a method. What it does with a component depends on the targets; how it
// comes to a plan does not:
//
//   pilot     guess the work from a small ball, if the graph is large
//   plan      order every component by the quick rules, and solve the cheap ones at once
//   min-fill  try the slow rule where it could pay
//   solve     the components that were put off, cheapest first
//
// It takes many components at once, so that a million small ones are one step.
#pragma once

#include "engines/eliminate/clusters.hpp"
#include "engines/eliminate/work.hpp"
#include "methods/eliminate/tuning.hpp"
#include "methods/solver.hpp"
#include "targets/targets.hpp"

namespace spinbound {

class Elimination : public Solver {
 public:
  [[nodiscard]] Forecasts forecast() const override;
  void advance(std::string_view step, double budget) override;
  [[nodiscard]] Ending ending() const override;

 protected:
  /// `work` is that of solve().
  Elimination(const Targets& targets, bool keep_conditionals, TableWork work, Run& run);

  /// The memory that tables may take.
  [[nodiscard]] virtual double bytes() const { return static_cast<double>(run_.max_memory()); }
  /// Called on several threads, for different components. Nothing if the run was stopped.
  virtual std::optional<Sum> solve(const Cluster& cluster, const Plan& plan,
                                   Eliminator& eliminator) = 0;
  /// Tells the targets of the spins marked in `solved`; `total` adds up what solve() returned. If
  /// spins leave the graph, it returns the new index of each.
  virtual Buffer<Spin> commit(const State& solved, const Sum& total) = 0;

  Run& run_;

 private:
  enum class Stage : std::uint8_t { kPilot, kPlan, kSolve };

  [[nodiscard]] Forecast forecast_plan() const;
  [[nodiscard]] Forecast forecast_solve() const;
  /// The work that the components of the next solve() may take, for each spin, in Plan::work.
  [[nodiscard]] double next_work_per_spin() const;
  [[nodiscard]] PlanLimits limits(Rules rules) const;
  /// Its solver also marks the spins in solved_.
  ExactRequest request(Rules rules);

  void plan(Rules rules);
  void solve_cheapest();
  void take(ExactOutcome outcome);

  const Targets& targets_;
  const EliminationTuning& tuning_;
  bool keep_conditionals_;  // Whether solve() needs memory for them.
  TableWork work_;          // See the constructor.
  Stage stage_;
  double piloted_ = kInfinity;  // The pilot's guess at Plan::work for each spin.
  State solved_;                // Marks the spins of the present step.
  ExactOutcome open_;           // The components that are not solved, once they are planned.
};

}  // namespace spinbound
