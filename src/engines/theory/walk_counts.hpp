// Questions about the self-avoiding walks of a graph as a whole.
#pragma once

#include <optional>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Whether no self-avoiding walk of `length` spins has more weak ones than strong ones. Nothing if
/// the run is stopped, or the search grows past a few seconds' work.
std::optional<bool> every_walk_is_half_strong(const Graph& graph,
                                              std::span<const std::int8_t> strong, int length,
                                              Run& run);

/// The factor by which the number of walks grows with each step, from a fixed sample of walks.
double estimate_growth_rate(const Graph& graph);

}  // namespace spinbound
