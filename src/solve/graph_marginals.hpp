// Chooses between the engines for the marginals of a graph.
#pragma once

#include <vector>

#include "model/graph.hpp"
#include "solve/report.hpp"

namespace spinbound {

struct GraphMarginals {
  std::vector<Interval> plus;  ///< P(+1), by spin; [0, 1] for most of those not asked for.
  Ending ending = Ending::kExhausted;
};

/// Aims at intervals no wider than `goal` for the `wanted` spins, which are distinct.
GraphMarginals graph_marginals(const Graph& graph, std::vector<Spin> wanted, double goal,
                               EngineList& engines, Run& run);

}  // namespace spinbound
