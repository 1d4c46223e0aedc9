// An interval with an end that is not a number encloses everything, whichever operand it is.
#include <gtest/gtest.h>

#include <utility>

#include "base/numeric/decimal.hpp"
#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

constexpr Interval kSpoiled[] = {{kNoGuess, kNoGuess}, {kNoGuess, 0}, {0, kNoGuess}};
constexpr Interval kKnown{-2, 3};

std::pair<double, double> ends_of(Interval x) { return {x.lo, x.hi}; }

TEST(NotANumber, ProvesNothingAndSpoilsAHull) {
  for (const Interval x : kSpoiled) {
    for (const auto& [a, b] : {std::pair(x, kKnown), std::pair(kKnown, x)}) {
      EXPECT_EQ(ends_of(intersect(a, b)), ends_of(kKnown));
      EXPECT_EQ(ends_of(intersect_proofs(a, b)), ends_of(kKnown));
      for (const Interval result : {hull(a, b), a * b, (a + b).or_any_number()}) {
        EXPECT_EQ(ends_of(result), ends_of(kAnyNumber));
      }
      EXPECT_EQ(log_sum_exp(a, b).width(), kInfinity);
    }
  }
  EXPECT_EQ(ends_of(kAnyProbability * kAnyNumber), ends_of(kAnyNumber));
}

TEST(NotANumber, IsAsLargeAndAsWideAsCanBe) {
  for (const Interval x : kSpoiled) {
    EXPECT_EQ(x.magnitude(), kInfinity);
    EXPECT_EQ(x.width(), kInfinity);
    EXPECT_EQ(half_width(x), kInfinity);
    EXPECT_EQ(x.clamp(-7), -7);
    EXPECT_EQ(x.clamp(7), 7);
    EXPECT_EQ(ends_of(exp(x)), ends_of({0, kInfinity}));
    EXPECT_EQ(ends_of(logistic(x)), ends_of(kAnyProbability));
    EXPECT_EQ(format_range(x), "[-inf, inf]");
    EXPECT_EQ(format_estimate(kNoGuess, x), "0 ± inf");
  }
  EXPECT_EQ(ends_of(with_relative_error(1, 2, kNoGuess)), ends_of({0, kInfinity}));
}

}  // namespace
}  // namespace spinbound
