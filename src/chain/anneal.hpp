// Simulated annealing, for a good state where no exact method applies. It promises nothing.
#pragma once

#include "model/graph.hpp"
#include "runtime/run.hpp"

namespace spinbound {

/// The same for the same graph and `attempt`. If the run is stopped, it is the state so far.
State anneal(const Graph& graph, int sweeps, std::uint64_t attempt, Run& run);

}  // namespace spinbound
