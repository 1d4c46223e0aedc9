// Method `min-cut`: best states of ferromagnets, and the spins that roof duality proves elsewhere.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

std::unique_ptr<Solver> min_cut_optimum(OptimumTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
