// Method `eliminate`: exact answers on narrow graphs, with any fields.
#pragma once

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

std::unique_ptr<Solver> eliminate_log_z(LogZTargets& targets, Run& run);
std::unique_ptr<Solver> eliminate_marginals(MarginalTargets& targets, Run& run);
std::unique_ptr<Solver> eliminate_samples(SampleTargets& targets, Run& run);
std::unique_ptr<Solver> eliminate_optimum(OptimumTargets& targets, Run& run);

}  // namespace spinbound
