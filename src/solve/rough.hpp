// Bounds that cost one look at each term. They are what a run has to show if it is stopped at once.
#pragma once

#include "model/graph.hpp"

namespace spinbound {

Interval rough_log_z(const Graph& graph, int threads);

/// P(v = +1), whatever its neighbours do.
Interval rough_probability(const Graph& graph, Spin v);

}  // namespace spinbound
