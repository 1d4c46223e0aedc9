// Some engines keep a few numbers for each arc. On a sparse graph those are a few hundred bytes for
// each spin, and come on top of the memory limit, as the model does. On a dense graph they can
// dwarf all tables and trees, so there they must fit within the limit.
#pragma once

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// So many arcs for each spin are not counted...
inline constexpr double kSparseDegree = 8;
/// ...nor so many more, which take less than the program itself.
inline constexpr double kFewArcs = 16384;

/// Whether the run's memory limit lets an engine keep this much for each arc of the graph.
inline bool has_room_for_arcs(const Graph& graph, double bytes_per_arc, const Run& run) {
  const double free = kSparseDegree * graph.size() + kFewArcs;
  const double counted = static_cast<double>(graph.to.size()) - free;
  return counted * bytes_per_arc <= static_cast<double>(run.max_memory());
}

}  // namespace spinbound
