// Exact samples of a whole graph, for a method that builds its bounds on them.
#pragma once

#include "targets/draw.hpp"

namespace spinbound {

class SampleSource {
 public:
  virtual ~SampleSource() = default;

  /// Looks for a sampler, for about `budget` work. Returns kReached once it has one, and
  /// kOverBudget if it may be called again.
  virtual Ending prepare(double budget) = 0;
  /// A forecast, once it has one.
  [[nodiscard]] virtual double work_per_draw() const = 0;
  /// Hands the next `count` samples of the seed to `take`, as draw_in_order() does.
  virtual Drawn draw(std::uint64_t seed, std::uint64_t count, const SampleSink& take) = 0;
};

/// How far rounding can move one of its samples, in total variation. Four sources may each take
/// kMaxRoundingDistance: the model with the tables, the padding of huge terms, the comparisons of a
/// depth-first walk, and a chain's updates. docs/sampling.md has the argument.
inline double max_sample_distance(std::size_t spins) {
  return 4 * kMaxRoundingDistance + static_cast<double>(spins) * 0x1p-39;
}

}  // namespace spinbound
