// A few spins whose pinning is likely to leave a connected graph far easier. These are guesses from
// the graph's shape: any choice is sound. Each search gives at most `most` spins, or none.
#pragma once

#include <vector>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Spins with at least `least_degree` edges, and far more than the others have.
std::vector<Spin> find_hubs(const Graph& graph, std::uint32_t least_degree, std::size_t most);

/// One end of each *stray* edge: one that is on no short cycle, where nearly all others are.
std::vector<Spin> find_stray_ends(const Graph& graph, std::size_t most, Run& run);

/// Spins that cut the graph in two, with at least `least_side` spins and a fair share of the edges
/// on each side. By Menger's theorem they are as many as the disjoint paths from side to side.
std::vector<Spin> find_separator(const Graph& graph, Spin least_side, std::size_t most, Run& run);

}  // namespace spinbound
