// Method `mini-buckets`: bounds at any strength of the fields. The graph is made narrow by leaving
// out edges, and what they add is bounded: from above by weighted mini-buckets, and from below by
// holding a cutset at its means. Each step is a rung of a ladder of ever wider tables.
#pragma once

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

std::unique_ptr<Solver> variational_log_z(LogZTargets& targets, Run& run);
std::unique_ptr<Solver> variational_optimum(OptimumTargets& targets, Run& run);

}  // namespace spinbound
