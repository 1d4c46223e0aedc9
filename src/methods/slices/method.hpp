// Method `slices`: exact answers that are bounded by time, not memory. It holds enough spins that
// the rest is easy, and solves that rest for each of their states, on all threads.
#pragma once

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

std::unique_ptr<Solver> slices_log_z(LogZTargets& targets, Run& run);
std::unique_ptr<Solver> slices_marginals(MarginalTargets& targets, Run& run);
std::unique_ptr<Solver> slices_samples(SampleTargets& targets, Run& run);
std::unique_ptr<Solver> slices_optimum(OptimumTargets& targets, Run& run);

}  // namespace spinbound
