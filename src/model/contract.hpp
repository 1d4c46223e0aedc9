// Contraction: spins are tied together in blocks, or pinned, and each block becomes one spin.
#pragma once

#include <functional>
#include <optional>

#include "model/graph.hpp"

namespace spinbound {

/// A spin is `sign` times its block's spin.
struct Tie {
  Spin block;        ///< kNoSpin means that the spin is pinned to `sign`.
  std::int8_t sign;  ///< -1 or +1.
};

/// The graph with a spin for each of `blocks`, given a tie for each spin. Its log weights are those
/// of the states that keep the ties, less a constant. Rows are sorted, the two arcs of an edge are
/// equal, and edges that cancel are dropped. Adds to `slack` a bound on what rounding does to any
/// state's log weight.
Graph contract(const Graph& graph, std::span<const Tie> ties, Spin blocks, double& slack);

/// The same, but it tells `go_on` of each few thousand spins and arcs that it has handled, and
/// gives nothing if the answer is no.
std::optional<Graph> contract(const Graph& graph, std::span<const Tie> ties, Spin blocks,
                              double& slack, const std::function<bool(double)>& go_on);

}  // namespace spinbound
