// Finds the frontiers of a sweep from the graph alone, whatever the labels and the order of edges.
// The shells of each seed are put in order, and those that promise the least work win.
#pragma once

#include "base/runtime/run.hpp"
#include "engines/sweep/layers.hpp"

namespace spinbound {

struct Frontiers {
  Lines lines;
  double cost = 0;         ///< Transfer::cost of a whole pass, in spins of a square lattice.
  double breadth = 0;      ///< See Shells::breadth.
  std::uint32_t span = 1;  ///< Of the gauge, along a line.
};

/// For a connected graph: the best frontiers and, if there are any, the best that run across those.
/// A photograph can be far easier by rows than by columns, so the one that looks easier is first.
/// None if every candidate carries too many spins, or if the run is stopped.
std::vector<Frontiers> find_frontiers(const Graph& graph, Run& run);

}  // namespace spinbound
