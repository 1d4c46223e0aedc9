// Good states agree, up to sign, on large patches of spins. Taking each patch as one spin gives a
// smaller model that still holds all those states, and in which one flip is a move that annealing
// on the first graph would rarely make.
#pragma once

#include "engines/search/meter.hpp"
#include "engines/search/replica_kernel.hpp"

namespace spinbound {

/// A partition of the spins into connected blocks.
struct Blocks {
  Buffer<Spin> block_of;  ///< For each spin.
  Buffer<Spin> members;   ///< The spins, block after block.
  Spin count = 0;
};

/// The largest blocks that each of the first `parents` replicas has either as `state` has them
/// or wholly flipped. Of no use if the meter has stopped.
Blocks find_blocks(const Graph& graph, const State& state, std::span<const ReplicaBits> replicas,
                   int parents, Meter& meter);

/// The graph with a spin for each block: +1 leaves it as in `state`, and -1 flips it. Log weights
/// differ by a constant. Its rows are not sorted, and the two arcs of an edge may round apart. Of
/// no use if the meter has stopped.
Graph quotient_graph(const Graph& graph, const State& state, const Blocks& blocks, Meter& meter);

}  // namespace spinbound
