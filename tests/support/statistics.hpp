// Tests of samplers. Each limit is five standard deviations, and each seed is fixed.
#pragma once

#include <cmath>
#include <vector>

#include "support/enumeration.hpp"

namespace spinbound::testing {

/// A state as Enumeration numbers it.
inline std::size_t index_of(std::span<const std::int8_t> state) {
  std::size_t index = 0;
  for (std::size_t v = 0; v < state.size(); ++v) index |= state[v] > 0 ? std::size_t{1} << v : 0;
  return index;
}

/// How often each state of a small model was drawn.
inline std::vector<double> count_states(const Spec& spec, Options options, std::uint64_t samples,
                                        std::uint64_t seed = 1) {
  std::vector<double> counts(std::size_t{1} << spec.size);
  options.beta = spec.beta;
  options.time_limit = 0;
  const SampleReport report = sample(spec.model(), options, {samples, seed},
                                     [&](auto state) { ++counts[index_of(state)]; });
  EXPECT_EQ(report.count, samples) << report.advice;
  return counts;
}

/// Pearson's chi-square as a normal deviate (Wilson and Hilferty). Rare states share one cell.
inline double chi_square_sigmas(const std::vector<double>& counts, const Enumeration& truth) {
  double samples = 0;
  for (const double count : counts) samples += count;
  double statistic = 0;
  double cells = 0;
  double rare_seen = 0;
  double rare_expected = 0;
  for (std::size_t state = 0; state < counts.size(); ++state) {
    const double expected = samples * truth.probability(state).to_double();
    if (expected == 0 && counts[state] > 0) return kInfinity;
    if (expected < 20) {
      rare_seen += counts[state];
      rare_expected += expected;
    } else {
      statistic += std::pow(counts[state] - expected, 2) / expected;
      ++cells;
    }
  }
  statistic += std::pow(rare_seen - rare_expected, 2) / std::max(rare_expected, 5.0);
  const double variance = 2 / (9 * cells);
  return (std::cbrt(statistic / cells) - 1 + variance) / std::sqrt(variance);
}

}  // namespace spinbound::testing
