// Method `sweep`: certified boundary matrix product states, for two-dimensional graphs with any
// fields.
#pragma once

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

std::unique_ptr<Solver> sweep_log_z(LogZTargets& targets, Run& run);
std::unique_ptr<Solver> sweep_marginals(MarginalTargets& targets, Run& run);
std::unique_ptr<Solver> sweep_samples(SampleTargets& targets, Run& run);
std::unique_ptr<Solver> sweep_optimum(OptimumTargets& targets, Run& run);

}  // namespace spinbound
