// A ladder of ever more costly cutsets, which `auto` climbs while the walk in sight costs more.
#pragma once

#include "solve/cutset.hpp"

namespace spinbound {

inline constexpr std::size_t kLevels = 6;

CutsetEffort effort_at(std::size_t level, const Graph& graph);

/// A guess in tree nodes, from the elimination work of the level below.
double cost_of_level(std::size_t level, const Graph& graph, double work_below);

}  // namespace spinbound
