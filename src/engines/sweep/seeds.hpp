// Where a sweep can start. Its layers are the spins at each distance from a *seed*. A corner gives
// diagonals; a side, which is a shortest path between two corners, gives rows; and a rim gives the
// rings of a cylinder.
#pragma once

#include "base/runtime/run.hpp"
#include "engines/sweep/layers.hpp"

namespace spinbound {

/// Of one arc, in one pass of the search for frontiers.
inline constexpr double kFrontierArcWork = 10;

struct Shells {
  Lines lines;           ///< In no particular order within each.
  std::size_t broadest;  ///< The first line that has the most spins.
  /// The most that a line counts for. Sites that no edge joins are less alike, and count for more.
  double breadth;
};

/// For a connected graph, narrowest first. None if it is far from flat.
std::vector<Shells> shells_of_seeds(const Graph& graph, Run& run);

}  // namespace spinbound
