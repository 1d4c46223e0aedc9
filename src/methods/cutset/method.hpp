// Method `cutset`: pin the surest spins, eliminate the rest, and bound the pins on the walk tree.
#pragma once

#include "methods/cutset/tuning.hpp"
#include "methods/scheduler.hpp"

namespace spinbound {

std::unique_ptr<Solver> cutset_log_z(LogZTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> cutset_marginals(MarginalTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
