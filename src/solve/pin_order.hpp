// The order in which spins are pinned, and their values. Any choice is sound; a good one puts
// first the spins whose terms are cheapest to certify.
#pragma once

#include "runtime/run.hpp"
#include "walk/weights.hpp"

namespace spinbound {

/// Gives every spin a pin code. With `pilot_nodes`, a trial tree of that size for each spin
/// corrects belief propagation, which cannot see that a sure spin lies beside a hard region.
PinOrder choose_pin_order(const Graph& graph, LazyWalkGraph& walk, int belief_rounds,
                          std::size_t pilot_nodes, Run& run);

}  // namespace spinbound
