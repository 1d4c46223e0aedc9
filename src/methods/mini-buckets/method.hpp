// Method `mini-buckets`: bounds at any strength of the fields. The graph is made narrow by leaving
// out edges, and what they add is bounded: from above by weighted mini-buckets, and from below by
// holding a cutset at its means. Each step is a rung of a ladder of ever wider tables.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

std::unique_ptr<Solver> mini_buckets_log_z(LogZTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> mini_buckets_optimum(OptimumTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
