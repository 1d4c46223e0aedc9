// Orders that move one front across the graph, as a transfer matrix does. Greedy orders leave
// patches whose borders must meet in the end; on a 20x20 grid that costs a table width of 29
// for 20.
#pragma once

#include <vector>

#include "model/graph.hpp"

namespace spinbound {

/// Breadth first from `start`, then through any other components. Its last spin is a far end of
/// the graph, and so a good start for the next order.
void breadth_first_order(const Graph& graph, Spin start, std::vector<Spin>& order);

/// From `start`, always takes the spin of the front that adds the fewest new spins to it.
void smallest_front_order(const Graph& graph, Spin start, std::vector<Spin>& order);

}  // namespace spinbound
