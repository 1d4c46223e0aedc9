// Slices that are narrow enough to eliminate, for sparse graphs that are a little too wide.
#pragma once

#include "methods/slices/slicing.hpp"

namespace spinbound {

/// So many orders are annealed side by side.
inline constexpr std::size_t kAnneals = 2;

/// Finds an order, anneals it for so many `passes`, and pins the spins that are in the most costly
/// tables until it is narrow. Nothing if no order comes near, or if the run was stopped.
std::optional<Slicing> slice_by_elimination(const Graph& graph, double passes, double bytes,
                                            Run& run);

}  // namespace spinbound
