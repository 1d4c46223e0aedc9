// On a large graph each level of the ladder takes seconds, so they are tried on a small part first.
#pragma once

#include <optional>
#include <span>

#include "base/runtime/run.hpp"
#include "methods/cutset/tuning.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// The level that is likely to reach the goal with the least work, and its work on the whole graph.
struct PilotedLevel {
  std::size_t level = 0;
  double make_work = 0;  ///< Of its cutset...
  double walk_work = 0;  ///< ...and, as a forecast, of its terms.
};

/// Nothing if no part stands for the whole, as in an expander, or if the run was stopped.
std::optional<PilotedLevel> pilot_levels(const Graph& graph, std::span<const CutsetLevel> levels,
                                         double goal, Run& run);

}  // namespace spinbound
