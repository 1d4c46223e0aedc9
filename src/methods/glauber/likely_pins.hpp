// As many pins as can be had together with a fair chance, chosen from pilot samples.
#pragma once

#include <vector>

#include "model/graph.hpp"
#include "targets/sample_source.hpp"

namespace spinbound {

struct LikelyPins {
  std::vector<std::pair<Spin, std::int8_t>> pins;  ///< At least one.
  double chance;                                   ///< A guess, that a sample matches all of them.
  Ending ending = Ending::kReached;  ///< Of the pilot samples. Otherwise there are no pins.

  [[nodiscard]] bool match(std::span<const std::int8_t> state) const {
    return std::ranges::all_of(pins, [&](auto pin) { return state[pin.first] == pin.second; });
  }
};

/// `source` has a sampler for so many `spins`.
LikelyPins find_likely_pins(SampleSource& source, Spin spins, std::uint64_t seed, Run& run);

}  // namespace spinbound
