// Methods `min-cut` and `search`, which give only best states.
#pragma once

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

std::unique_ptr<Solver> min_cut_optimum(OptimumTargets& targets, Run& run);
std::unique_ptr<Solver> search_optimum(OptimumTargets& targets, Run& run);

}  // namespace spinbound
