// Method `weitz`: Algorithms 1 and 2 of Helmuth, Lee, Perkins, Ravichandran and Wu, to the letter.
// They are here to be studied and compared; `auto` is faster, and never uses them.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

std::unique_ptr<Solver> weitz_log_z(LogZTargets& targets, Scheduler& scheduler);
/// No pair may be asked for.
std::unique_ptr<Solver> weitz_marginals(MarginalTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> weitz_samples(SampleTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
