// Method `glauber`: exact samples by coupling from the past, and bounds from exact samples. Those
// bounds hold only with some probability, so the run must have a confidence.
#pragma once

#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

/// The paper's way, whose work grows as n^3 / eps^2.
std::unique_ptr<Solver> count_by_glauber(LogZTargets& targets, Run& run);
/// That for method `glauber`; under `auto`, stages.cpp.
std::unique_ptr<Solver> sampled_log_z(LogZTargets& targets, Run& run);
std::unique_ptr<Solver> sampled_marginals(MarginalTargets& targets, Run& run);
std::unique_ptr<Solver> glauber_samples(SampleTargets& targets, Run& run);

}  // namespace spinbound
