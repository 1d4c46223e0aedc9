// Counting from sampling, as the paper's section on large fields promises: each term of the
// telescoping product is estimated from exact samples of Glauber dynamics.
#pragma once

#include "model/problem.hpp"
#include "runtime/run.hpp"
#include "spinbound/inference.hpp"

namespace spinbound {

/// The run must have a confidence.
LogZ sampled_log_z(const Problem& problem, Run& run);

}  // namespace spinbound
