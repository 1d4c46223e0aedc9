// Guesses, from a graph's shape, at how to split it: any choice is sound. Each search gives at most
// `most` spins whose pinning is likely to leave a connected graph far easier, or none.
#pragma once

#include <vector>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Whether the graph is large, and each of some spins all over it has a tiny component. That is far
/// quicker to see than all the components are.
bool looks_like_dust(const Graph& graph, Run& run);

/// Spins with at least `least_degree` edges, and far more than the others have.
std::vector<Spin> find_hubs(const Graph& graph, std::uint32_t least_degree, std::size_t most);

/// One end of each *stray* edge: one that is on no short cycle, where nearly all others are.
std::vector<Spin> find_stray_ends(const Graph& graph, std::size_t most, Run& run);

/// Spins that cut the graph in two, with at least `least_side` spins and a fair share of the edges
/// on each side. By Menger's theorem they are as many as the disjoint paths from side to side.
std::vector<Spin> find_separator(const Graph& graph, Spin least_side, std::size_t most, Run& run);

}  // namespace spinbound
