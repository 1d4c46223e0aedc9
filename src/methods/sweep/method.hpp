// Method `sweep`: certified boundary matrix product states, for two-dimensional graphs with any
// fields.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

std::unique_ptr<Solver> sweep_log_z(LogZTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> sweep_marginals(MarginalTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> sweep_samples(SampleTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> sweep_optimum(OptimumTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
