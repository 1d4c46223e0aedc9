// The order in which spins are pinned, and their values. Any choice is sound; a good one puts
// first the spins whose terms are cheapest to certify.
#pragma once

#include "base/runtime/run.hpp"
#include "engines/walk/weights.hpp"

namespace spinbound {

/// How much to spend on ranking the spins by how sure they are.
struct Ranking {
  int belief_rounds = 0;        ///< Of belief propagation.
  int range_rounds = 0;         ///< Of FieldRanges, which ranks them better; 0 for none...
  int stages = 1;               ///< ...and how often that starts again, with more spins pinned.
  std::size_t pilot_nodes = 0;  ///< Or of a pilot tree for each spin; 0 for none.
  float pilot_trust = 0;        ///< The weight of the pilots against the beliefs.
  float pilot_pinned = 0;       ///< The share of spins that the pilots take as pinned.
  int pilot_rounds = 1;         ///< How often the pilots are repeated on the new ranks.
};

/// Gives every spin a pin code: the sign of its belief, in order of the belief's size.
PinOrder order_by_belief(const Buffer<float>& beliefs, int threads);

/// Belief propagation cannot see that a sure spin lies in a domain that may flip as a whole. A
/// pilot tree for each spin can.
PinOrder order_by_pilot(const Buffer<float>& beliefs, const WalkGraph& walk, const Ranking& ranking,
                        Run& run);

/// By the least field that FieldRanges leaves each spin, in the direction of its belief. With
/// several stages, each pins the best spins before the next looks at the others. If `beliefs` is
/// empty, it gets the middles of the ranges.
PinOrder order_by_range(const Graph& graph, const Ranking& ranking, Buffer<float>& beliefs,
                        Run& run);

}  // namespace spinbound
