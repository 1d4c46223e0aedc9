// The part of a graph that can be eliminated within a table width, when some spins matter more than
// others.
//
// Spins are let in one by one, those that matter most first. A newcomer joins the scope of every
// step on the paths of the elimination tree between its neighbours, and is turned away if one of
// those is full. After each batch a new order is tried, which may make room. Where pinning whatever
// minimum degree leaves takes weak spins from the core of a three-dimensional cluster, this keeps
// them all.
#pragma once

#include <vector>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Returns an order, within `width`, of some of the `candidates`, which are best first.
std::vector<Spin> grow_narrow_part(const Graph& graph, std::span<const Spin> candidates, int width,
                                   int batches, Run& run);

}  // namespace spinbound
