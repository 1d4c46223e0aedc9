// The work of a pass over the tables of a plan, in the units of Run::work. The same formula counts
// what was done and forecasts what is to come.
#pragma once

#include "eliminate/kernels.hpp"
#include "eliminate/plan.hpp"
#include "runtime/tuning.hpp"

namespace spinbound {

/// The work of some passes over one plan, as a function of its size.
struct TableWork {
  double per_entry = 0;  ///< For each unit of Plan::work that is table entries.
  double per_step = 0;   ///< For each spin.

  /// `factor` compares its entries with those of a plain elimination.
  static TableWork of_pass(double factor, const WorkRates& rates) {
    // Setting a step up costs nearly the same in every kind of pass.
    return {factor * rates.table_entry, (3 + factor) / 4 * kStepWork * rates.table_entry};
  }

  static TableWork forward(Domain domain, bool keep_conditionals, const WorkRates& rates) {
    const double tables = domain == Domain::kLog ? rates.logarithms : 1;
    return of_pass(tables + (keep_conditionals ? rates.conditionals - 1 : 0), rates);
  }

  static TableWork backward(const WorkRates& rates) { return of_pass(rates.backward_pass, rates); }

  /// What all the marginals take.
  static TableWork both_ways(Domain domain, const WorkRates& rates) {
    const TableWork there = forward(domain, true, rates);
    const TableWork back = backward(rates);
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
