// Backward sampling: after one elimination, each spin in reverse order is drawn from its table,
// given the spins of its scope. A further sample costs a look-up for each spin.
#pragma once

#include "base/runtime/graph_sampler.hpp"
#include "engines/eliminate/eliminator.hpp"

namespace spinbound {

class BackwardSampler : public GraphSampler {
 public:
  /// `part` sets this sampler's random numbers apart from those of others in the same draw.
  BackwardSampler(Plan plan, Conditionals conditionals, std::uint64_t part)
      : plan_(std::move(plan)), conditionals_(std::move(conditionals)), part_(part) {}

  Ending draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) override {
    RandomStream random(draw, Purpose::kEliminate, part_);
    conditionals_.draw(plan_, random, state);
    return Ending::kReached;
  }

 private:
  Plan plan_;
  Conditionals conditionals_;
  std::uint64_t part_;
};

}  // namespace spinbound
