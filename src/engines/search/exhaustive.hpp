// Branch and bound over all states of a small graph. It needs no tables, so it proves what is too
// dense to eliminate.
#pragma once

#include <optional>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Of one state in an exhaustive search.
inline constexpr double kExhaustiveStateWork = 4;

/// Beyond this, no run would end.
inline constexpr Spin kMaxExhaustiveSpins = 48;

/// Replaces `state` by the best of all, and returns a certain bound on the log weight of any. If
/// the run is stopped it returns nothing, and `state` is the best that was met.
std::optional<double> search_exhaustively(const Graph& graph, State& state, Run& run);

}  // namespace spinbound
