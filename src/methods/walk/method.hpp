// Method `walk`: the tree of self-avoiding walks alone, for strong fields or weak couplings.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

std::unique_ptr<Solver> walk_log_z(LogZTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> walk_marginals(MarginalTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> walk_samples(SampleTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
