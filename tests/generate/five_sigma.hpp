// What the tests of random models share. Every seed is fixed.
#pragma once

#include <gtest/gtest.h>

#include <cmath>

namespace spinbound {

/// Expects `seen` within five deviations of a binomial mean, with enough trials to tell.
inline void expect_binomial(double seen, double trials, double probability) {
  const double variance = trials * probability * (1 - probability);
  EXPECT_GT(variance, 10) << "too few trials";
  EXPECT_NEAR(seen, trials * probability, 5 * std::sqrt(variance));
}

}  // namespace spinbound
