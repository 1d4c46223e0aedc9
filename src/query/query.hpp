// The public functions of inference.hpp, for callers inside the library that bring their own Run.
#pragma once

#include "base/runtime/run.hpp"
#include "model/problem.hpp"
#include "spinbound/inference.hpp"

namespace spinbound {

struct Outcome;

/// Fills in `how`, if it is given.
LogZ solve_log_z(Problem problem, Run& run, Outcome* how = nullptr);
Marginals solve_marginals(const ModelData& model, const MarginalQuery& query, Run& run);
GroundState solve_ground_state(const ModelData& model, Run& run);
SampleReport solve_sample(const ModelData& model, const SampleQuery& query, const SampleSink& take,
                          Run& run);

}  // namespace spinbound
