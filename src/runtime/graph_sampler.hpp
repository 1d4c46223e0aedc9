// What an engine offers in order to be sampled from.
#pragma once

#include <cstdint>
#include <span>

#include "numeric/random.hpp"
#include "runtime/run.hpp"

namespace spinbound {

class GraphSampler {
 public:
  virtual ~GraphSampler() = default;

  /// Fills `state` with one sample, which depends on `draw` alone, and returns kReached. After any
  /// other ending the state is of no use. Calls with different workers may overlap.
  virtual Ending draw(Draw draw, std::span<std::int8_t> state, int worker) = 0;
};

}  // namespace spinbound
