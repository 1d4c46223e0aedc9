// Marginals straight from the walk tree: one tree for each spin, with nothing pinned.
#pragma once

#include <span>

#include "runtime/run.hpp"
#include "walk/weights.hpp"

namespace spinbound {

/// Narrows `probability[v]` for each of `spins` towards `width`, with at most about `node_limit`
/// nodes for each. Returns the spins that more nodes could still help, and sets `out_of_memory` if
/// any tree filled its share of the memory.
std::vector<Spin> refine_marginals(const WalkGraph& graph, std::span<const Spin> spins,
                                   double width, std::size_t node_limit,
                                   std::span<Interval> probability, bool& out_of_memory, Run& run);

}  // namespace spinbound
