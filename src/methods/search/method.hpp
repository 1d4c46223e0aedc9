// Method `search`: ever better states, and on a small graph the best of all.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

std::unique_ptr<Solver> search_optimum(OptimumTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
