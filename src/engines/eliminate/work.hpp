// The work of a pass over the tables of a plan, in the units of Run::work. The same formula counts
// what was done and forecasts what is to come.
#pragma once

#include "base/runtime/run.hpp"
#include "engines/eliminate/kernels.hpp"
#include "engines/eliminate/plan.hpp"
#include "engines/eliminate/tuning.hpp"

namespace spinbound {

/// On the work of a pass, for tables of logarithms.
inline constexpr double kLogarithmsFactor = 4;
/// The same for keeping the conditionals.
inline constexpr double kConditionalsFactor = 3;
/// The same for the pass that gives marginals.
inline constexpr double kBackwardFactor = 8;

/// The work of some passes over one plan, as a function of its size.
struct TableWork {
  double per_entry = 0;  ///< For each unit of Plan::work that is table entries.
  double per_step = 0;   ///< For each spin.

  /// `factor` compares its entries with those of a plain elimination.
  static TableWork of_pass(double factor, const Run& run) {
    const double entry = run.tuning<TableTuning>().entry_work;
    // Setting a step up costs nearly the same in every kind of pass.
    return {factor * entry, (3 + factor) / 4 * kStepWork * entry};
  }

  static TableWork forward(Domain domain, bool keep_conditionals, const Run& run) {
    const double tables = domain == Domain::kLog ? kLogarithmsFactor : 1;
    return of_pass(tables + (keep_conditionals ? kConditionalsFactor - 1 : 0), run);
  }

  static TableWork backward(const Run& run) { return of_pass(kBackwardFactor, run); }

  /// What all the marginals take.
  static TableWork both_ways(Domain domain, const Run& run) {
    const TableWork there = forward(domain, true, run);
    const TableWork back = backward(run);
    return {there.per_entry + back.per_entry, there.per_step + back.per_step};
  }

  [[nodiscard]] TableWork times(double count) const {
    return {count * per_entry, count * per_step};
  }

  /// For a plan of this many steps and this Plan::work.
  [[nodiscard]] double of(double steps, double plan_work) const {
    return per_entry * std::max(plan_work - steps * kStepWork, 0.0) + per_step * steps;
  }
  [[nodiscard]] double of(const Plan& plan) const { return of(plan.size(), plan.work); }
};

}  // namespace spinbound
