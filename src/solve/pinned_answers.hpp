// Marginals where walks are too slow and the graph too wide: eliminate with a cutset of very sure
// spins pinned. The result is off by no more than the chance that any of them is flipped, and the
// walk tree bounds that. Whatever is left can be estimated from samples of that rare event alone.
#pragma once

#include "model/question.hpp"
#include "solve/cutset.hpp"

namespace spinbound {

/// Splits the distribution into three parts: one that is solved, one to be sampled, and the rest.
struct Mixture {
  double solved = 0;              ///< At most the chance that no pin is flipped.
  std::vector<Interval> answers;  ///< To each question, given that.

  struct FirstFlip {
    Spin spin;
    std::int8_t pinned_value;
    double chance;  ///< At most the chance that this pin is flipped and none before it.
  };
  std::vector<FirstFlip> flips;  ///< In the order of pinning.
  double sampled = 0;            ///< At most the sum of their chances.

  /// The share of the distribution that is in neither part.
  [[nodiscard]] double unknown() const;
  /// The answer to question i, from its probability within the sampled part.
  [[nodiscard]] Interval answer(std::size_t i, Interval if_sampled) const;
};

/// Narrows the unknown part towards `width`. Nothing if the run was stopped first.
std::optional<Mixture> solve_pinned(const Graph& graph, std::span<const Question> questions,
                                    double width, Run& run);

}  // namespace spinbound
