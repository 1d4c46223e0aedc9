// The order in which spins are pinned, and their values. Any choice is sound; a good one puts
// first the spins whose terms are cheapest to certify.
#pragma once

#include "runtime/run.hpp"
#include "walk/weights.hpp"

namespace spinbound {

/// Gives every spin a pin code: the sign of its belief, in order of the belief's size.
PinOrder order_by_belief(const Buffer<float>& beliefs, int threads);

/// Belief propagation cannot see that a sure spin lies in a domain that may flip as a whole. A
/// trial tree for each spin can.
struct PilotEffort {
  std::size_t nodes = 0;
  float trust = 0;   ///< The weight of the trials against the beliefs.
  float pinned = 0;  ///< The share of spins that the trials take as pinned.
  int rounds = 1;
};

PinOrder order_by_pilot(const Buffer<float>& beliefs, const WalkGraph& walk,
                        const PilotEffort& effort, Run& run);

}  // namespace spinbound
