// What a minimum cut can say about the best state of any graph.
//
// A component that becomes a ferromagnet when some spins are flipped is solved whole. Any other is
// doubled into a ferromagnet with a node for each spin and one for its opposite. Where those two
// come out opposite, some best state agrees with them (roof duality).
#pragma once

#include "engines/flow/min_cut.hpp"

namespace spinbound {

/// The state is 0 where it is not known. The best state that agrees with it is within twice the
/// rounding of the best of all. Nothing if the run was stopped, or if the graph is too dense to be
/// doubled within its memory limit.
std::optional<Cut> settle_by_cut(const Graph& graph, Run& run);

}  // namespace spinbound
