// The minimum-fill order: always eliminate the spin that ties together the fewest new pairs. It is
// much slower to find than minimum degree, and on irregular graphs several spins narrower.
#pragma once

#include <vector>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// `variant` decides ties. Returns false if it meets no spin within `max_width`, is too slow,
/// or is stopped.
bool min_fill_order(const Graph& graph, int max_width, std::uint32_t variant,
                    std::vector<Spin>& order, Run& run);

}  // namespace spinbound
