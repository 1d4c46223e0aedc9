// Good states agree, up to sign, on large patches of spins. Taking each patch as one spin gives a
// smaller model that still holds all those states, and in which one flip is a move that annealing
// on the first graph would rarely make.
#pragma once

#include "engines/search/meter.hpp"
#include "engines/search/replica_kernel.hpp"
#include "model/contract.hpp"

namespace spinbound {

/// A partition of the spins into connected blocks.
struct Blocks {
  Buffer<Tie> ties;  ///< For each spin. A block's +1 leaves it as in the state, and -1 flips it.
  Spin count = 0;    ///< Of the blocks.
};

/// The largest blocks that each of the first `parents` replicas has either as `state` has them
/// or wholly flipped. Of no use if the meter has stopped.
Blocks find_blocks(const Graph& graph, const State& state, std::span<const ReplicaBits> replicas,
                   int parents, Meter& meter);

}  // namespace spinbound
