// Bounds that cost one look at each term. They are what a run has to show if it is stopped at once.
#pragma once

#include "model/graph.hpp"

namespace spinbound {

/// Holds the greatest log weight, and that of the state in which each spin follows its field.
Interval rough_best_weight(const Graph& graph, int threads);

Interval rough_log_z(const Graph& graph, int threads);

/// P(v = +1), whatever its neighbours do.
Interval rough_probability(const Graph& graph, Spin v);

/// P(s_u = s_v) from P(s_u = +1) and P(s_v = +1), however the two depend on each other.
Interval rough_chance_of_equal(Interval u_plus, Interval v_plus);

}  // namespace spinbound
