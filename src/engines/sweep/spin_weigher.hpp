// The weights of a layer's spins being -1 and +1, from a certificate's message and an envelope's on
// that same layer. It takes no step, so it knows nothing of edges. But the tensors of both chains
// have orthonormal rows, which bounds its rounding at no cost: see docs/soundness.md.
#pragma once

#include "engines/sweep/events.hpp"

namespace spinbound {

class SpinWeigher {
 public:
  explicit SpinWeigher(Run& run) : run_(run) {}

  /// Both messages are from checked compressions, in gauges that are dual. Only the envelope's has
  /// a flat term. The weights are with the step that it was compressed from, in units of both
  /// scales.
  std::vector<EventWeights> weigh(const Layer& layer, const Message& certificate,
                                  const Message& envelope);

 private:
  Run& run_;
  /// For each site and value: the sum, over the sites after it, of the certificate's functions
  /// (rows) times the envelope's. Any further ones are spare, and the rest are scratch.
  std::vector<std::array<Matrix, 2>> right_;
  Matrix sums_;
  Matrix next_;
  Matrix half_;
};

}  // namespace spinbound
