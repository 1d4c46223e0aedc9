// Draws many samples on all threads, and hands them over in order.
#pragma once

#include "base/runtime/graph_sampler.hpp"
#include "spinbound/inference.hpp"

namespace spinbound {

struct Drawn {
  std::uint64_t count = 0;
  Ending ending = Ending::kReached;  ///< Of the first sample that could not be finished.
};

/// Hands `count` samples of `spins` spins, from `first` on, to `take` on the calling thread. It
/// never skips one: it ends at the first that cannot be finished.
Drawn draw_in_order(GraphSampler& sampler, std::size_t spins, Draw first, std::uint64_t count,
                    const SampleSink& take, Run& run);

}  // namespace spinbound
