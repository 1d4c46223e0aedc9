// A distribution split by the pins of a cutset into three parts: the one where no pin is flipped,
// which is solved; one that can be sampled, by choosing the first pin to flip; and an unknown rest.
#pragma once

#include <vector>

#include "model/question.hpp"

namespace spinbound {

struct Mixture {
  struct FirstFlip {
    Spin spin;
    std::int8_t pinned_value;
    double chance;  ///< At most the chance that this pin is flipped and none before it.
  };

  double solved = 0;                     ///< At most the chance that no pin is flipped.
  std::vector<std::uint32_t> questions;  ///< Indices into the targets' questions.
  std::vector<Interval> answers;         ///< To each of those, given that no pin is flipped.
  std::vector<FirstFlip> flips;          ///< In the order of pinning.
  double sampled = 0;                    ///< At most the sum of their chances.

  /// The share of the distribution that is in neither part.
  [[nodiscard]] double unknown() const {
    return (Interval::exactly(1) - Interval::exactly(solved) - Interval::exactly(sampled)).hi;
  }

  /// The answer to questions[i], from its probability within the sampled part.
  [[nodiscard]] Interval answer(std::size_t i, Interval if_sampled) const {
    const Interval known = (solved > 0 ? answers[i] * solved : Interval()) + if_sampled * sampled;
    return intersect(known + Interval{0, unknown()}, kAnyProbability);
  }
};

}  // namespace spinbound
