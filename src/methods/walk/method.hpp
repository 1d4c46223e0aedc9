// Method `walk`: the tree of self-avoiding walks alone, for strong fields or weak couplings.
#pragma once

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

std::unique_ptr<Solver> walk_log_z(LogZTargets& targets, Run& run);
std::unique_ptr<Solver> walk_marginals(MarginalTargets& targets, Run& run);
std::unique_ptr<Solver> walk_samples(SampleTargets& targets, Run& run);

}  // namespace spinbound
