// ln Z of the spins that a cutset leaves, given the cutset. A cluster that is too wide gives up a
// few more spins to it: the surest of those on which elimination gets stuck.
#pragma once

#include "runtime/run.hpp"
#include "walk/weights.hpp"

namespace spinbound {

struct Remainder {
  Sum log_z;
  double work;
};

/// `pinned` holds the cutset's values, and gains those of any further spins, taken from `order`.
/// No table is wider than `width`. If the run is stopped the result is wide, but valid.
Remainder eliminate_remainder(const Graph& graph, const PinOrder& order, int width, State& pinned,
                              Run& run);

}  // namespace spinbound
