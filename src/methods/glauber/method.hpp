// Method `glauber`: exact samples by coupling from the past, and bounds from exact samples. Those
// bounds hold only with some probability, so the run must have a confidence.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

/// The paper's way, whose work grows as n^3 / eps^2.
std::unique_ptr<Solver> count_by_glauber(LogZTargets& targets, Scheduler& scheduler);
/// That for method `glauber`; under `auto`, stages.cpp.
std::unique_ptr<Solver> glauber_log_z(LogZTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> glauber_marginals(MarginalTargets& targets, Scheduler& scheduler);
std::unique_ptr<Solver> glauber_samples(SampleTargets& targets, Scheduler& scheduler);

}  // namespace spinbound
