#include "base/numeric/decimal.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <mpfr.h>

#include <array>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace spinbound {
namespace {

/// The sign of a + b - x, for decimals a and b. The precision spans all doubles and our digits.
int compare_decimal_sum(const std::string& a, const std::string& b, double x) {
  MPFR_DECL_INIT(sum, 2400);
  MPFR_DECL_INIT(term, 2400);
  EXPECT_EQ(mpfr_set_str(sum, a.c_str(), 10, MPFR_RNDN), 0) << a;
  EXPECT_EQ(mpfr_set_str(term, b.c_str(), 10, MPFR_RNDN), 0) << b;
  mpfr_add(sum, sum, term, MPFR_RNDN);
  return mpfr_cmp_d(sum, x);
}

int compare_decimal(const std::string& text, double x) { return compare_decimal_sum(text, "0", x); }

/// The two parts of "a<separator>b"; b is "0" if there is no separator.
std::pair<std::string, std::string> parts_of(const std::string& text,
                                             const std::string& separator) {
  const std::size_t at = text.find(separator);
  if (at == std::string::npos) return {text, "0"};
  return {text.substr(0, at), text.substr(at + separator.size())};
}

std::pair<std::string, std::string> printed_ends(Interval x) {
  const std::string text = format_range(x);
  return parts_of(text.substr(1, text.size() - 2), ", ");
}

std::string negated(const std::string& text) {
  return text[0] == '-' ? text.substr(1) : "-" + text;
}

std::vector<Interval> intervals_to_print() {
  using Limits = std::numeric_limits<double>;
  std::vector<double> special = {0,    1,    0.1,  0.5,   0.3,   1 - 0x1p-53, 99999 + 0x1p-10,
                                 1e15, 1e22, 1e23, 1e300, 1e-300};
  special.insert(special.end(), {Limits::denorm_min(), Limits::min(), Limits::max(), kInfinity});
  std::vector<Interval> intervals;
  for (const double a : special) {
    for (const double b : special) {
      intervals.push_back({-a, b});
      if (a <= b && a < kInfinity) intervals.insert(intervals.end(), {{a, b}, {-b, -a}});
    }
  }
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int i = 0; i < 10000; ++i) {
    double x = uniform(random) * std::pow(10, uniform(random) * (i % 2 == 0 ? 305 : 6));
    if (i % 6 == 1) x = std::round(x * 100) / 100;
    intervals.push_back({x, x + std::abs(x) * std::pow(10, 10 * uniform(random) - 8)});
  }
  // A few doubles wide, around the powers of ten, where the number of digits changes.
  for (int i = 0; i < 2000; ++i) {
    const double x = (i % 2 == 0 ? 1 : -1) * std::pow(10, std::round(20 * uniform(random)));
    const double lo = x * (1 + 4e-15 * uniform(random));
    intervals.push_back({lo, lo + std::abs(x * 4e-15 * uniform(random))});
  }
  return intervals;
}

TEST(Decimal, BoundsForProgramsEncloseTightly) {
  for (const Interval x : intervals_to_print()) {
    std::string lower;
    std::string upper;
    append_lower_bound(lower, x.lo);
    append_upper_bound(upper, x.hi);
    SCOPED_TRACE(fmt::format("{:a} {:a}: {} {}", x.lo, x.hi, lower, upper));
    ASSERT_LE(compare_decimal(lower, x.lo), 0);
    ASSERT_GE(compare_decimal(upper, x.hi), 0);
    ASSERT_GE(std::strtod(lower.c_str(), nullptr), std::nextafter(x.lo, -kInfinity));
    ASSERT_LE(std::strtod(upper.c_str(), nullptr), std::nextafter(x.hi, kInfinity));
  }
}

TEST(Decimal, RangesEnclose) {
  for (const Interval x : intervals_to_print()) {
    const std::string text = format_range(x);
    SCOPED_TRACE(fmt::format("{:a} {:a}: {}", x.lo, x.hi, text));
    const auto [lower, upper] = printed_ends(x);
    ASSERT_LE(compare_decimal(lower, x.lo), 0);
    ASSERT_GE(compare_decimal(upper, x.hi), 0);
    ASSERT_LE(text.size(), 50);
  }
}

void check_printed_estimate(double estimate, Interval x) {
  const std::string text = format_estimate(estimate, x);
  SCOPED_TRACE(
      fmt::format("{:a} in {:a} {:a}: {} {}", estimate, x.lo, x.hi, text, format_range(x)));
  const auto [value, radius] = parts_of(text, " ± ");
  ASSERT_LE(compare_decimal_sum(value, negated(radius), x.lo), 0);
  ASSERT_GE(compare_decimal_sum(value, radius, x.hi), 0);

  const auto [lower, upper] = printed_ends(x);
  ASSERT_GE(compare_decimal_sum(value, negated(lower), 0), 0);
  ASSERT_LE(compare_decimal_sum(value, negated(upper), 0), 0);

  // Three units in the fifteenth digit, or in the last place that is ever printed.
  const double resolution = std::max(3e-14 * std::abs(estimate), 3e-307);
  if (x.width() > resolution && std::abs(estimate) < 1e308) {
    ASSERT_GE(compare_decimal(value, x.lo), 0);
    ASSERT_LE(compare_decimal(value, x.hi), 0);
  }
  if (!(std::abs(estimate) < 1e308)) return;
  const double error = std::abs(std::strtod(value.c_str(), nullptr) - estimate);
  ASSERT_LE(error, 0.051 * std::min(x.width(), std::abs(estimate)) + resolution);
  const double farther = std::max(x.hi - estimate, estimate - x.lo);
  ASSERT_LE(std::strtod(radius.c_str(), nullptr), 1.25 * (farther + resolution));
}

TEST(Decimal, EstimatesLieInTheRangeAndTheirRadiiEncloseIt) {
  std::mt19937_64 random(2);
  std::uniform_real_distribution<double> uniform(0, 1);
  for (const Interval x : intervals_to_print()) {
    const auto point = [&](double share) { return x.clamp((1 - share) * x.lo + share * x.hi); };
    const double sliver = std::pow(10, -8 * uniform(random));
    for (const double estimate : {x.lo, x.hi, x.clamp(0), point(uniform(random)), point(sliver),
                                  point(1 - sliver), kNoGuess}) {
      const bool ordinary = x.width() > 0 && x.magnitude() < 1e300;
      if (ordinary && random() % 4 != 0) continue;  // Exact decimals are slow.
      ASSERT_NO_FATAL_FAILURE(check_printed_estimate(estimate, x));
    }
  }
}

void check_printed_within(double estimate, Interval x, double eps) {
  const std::string text = format_estimate(estimate, x, eps);
  const std::string range = format_range(x, eps);
  SCOPED_TRACE(fmt::format("{:a} {:a} to {:a}: {} {}", x.lo, x.hi, eps, text, range));
  const auto [value, radius] = parts_of(text, " ± ");
  ASSERT_LE(compare_decimal_sum(value, negated(radius), x.lo), 0);
  ASSERT_GE(compare_decimal_sum(value, radius, x.hi), 0);
  ASSERT_LE(std::strtod(radius.c_str(), nullptr), eps);

  std::string for_programs;
  append_bounds(for_programs, x, ", ", eps);
  for (const std::string& ends : {range.substr(1, range.size() - 2), for_programs}) {
    const auto [lower, upper] = parts_of(ends, ", ");
    ASSERT_LE(compare_decimal(lower, x.lo), 0) << ends;
    ASSERT_GE(compare_decimal(upper, x.hi), 0) << ends;
    ASSERT_LE(compare_decimal_sum(upper, negated(lower), 2 * eps), 0) << ends;
  }
}

TEST(Decimal, WhatIsWithinEpsIsPrintedWithinIt) {
  int turn = 0;
  for (const Interval x : intervals_to_print()) {
    if (!(x.width() > 0 && x.width() < 1e300)) continue;
    const double eps = half_width(x) * std::array{1.0, 1 + 1e-12, 1.001, 1.5}[++turn % 4];
    ASSERT_NO_FATAL_FAILURE(
        check_printed_within(std::array{x.lo, x.hi, kNoGuess}[turn % 3], x, eps));
  }
  EXPECT_EQ(format_estimate(3.141592, {3.141493, 3.141691}, 1e-4), "3.141592 ± 0.00010");
  EXPECT_EQ(format_radius(0.001234, 0.00125), "0.00124");
}

TEST(Decimal, NarrowEstimatesReadWell) {
  EXPECT_EQ(format_estimate(3.141592, {3.141492, 3.141692}), "3.14159 ± 0.00011");
  EXPECT_EQ(format_estimate(0.142771, {0.142681, 0.142861}), "0.14277 ± 0.000092");
  EXPECT_EQ(format_estimate(-1234.456, {-1234.6, -1234.3}), "-1234.46 ± 0.17");
  EXPECT_EQ(format_estimate(0.7310585786300048, {0.7310585786299963, 0.7310585786300133}),
            "0.731058578630005 ± 8.8e-15");
  EXPECT_EQ(format_estimate(1.2342e300, {1.23409e300, 1.23431e300}), "1.23420e300 ± 1.2e296");
  EXPECT_EQ(format_estimate(0, {0, 1.23e-40}), "0 ± 1.3e-40");
  EXPECT_EQ(format_estimate(1, {1, 1}), "1");
}

TEST(Decimal, WideEstimatesReadWell) {
  EXPECT_EQ(format_estimate(15900, {4300, 27500}), "16000 ± 12000");
  EXPECT_EQ(format_estimate(0.6855, {0.483, 0.888}), "0.69 ± 0.21");
  EXPECT_EQ(format_estimate(0.5, kAnyProbability), "0.50 ± 0.50");
}

TEST(Decimal, EstimatesOffCentreKeepTheirDigits) {
  EXPECT_EQ(format_estimate(3.21, {-5000, 27500}), "3.2 ± 28000");
  EXPECT_EQ(format_estimate(0.8871, {0.483, 0.888}), "0.887 ± 0.41");
  EXPECT_EQ(format_estimate(4321.4321, {4321.4321, 27500}), "4322 ± 24000");
  EXPECT_EQ(format_estimate(0.9999998, {0.5, 0.9999999}), "0.9999 ± 0.50");
}

TEST(Decimal, InfiniteEndsLeaveAFiniteValue) {
  EXPECT_EQ(format_estimate(12.345, {10, kInfinity}), "12.3 ± inf");
  EXPECT_EQ(format_estimate(kInfinity, {10, kInfinity}), "10.0 ± inf");
  EXPECT_EQ(format_estimate(kNoGuess, {-kInfinity, -2.5}), "-2.50 ± inf");
  EXPECT_EQ(format_estimate(kNoGuess, kAnyNumber), "0 ± inf");
}

TEST(Decimal, RangesAndRadiiReadWell) {
  EXPECT_EQ(format_range({3.1414926, 3.1416926}), "[3.141492, 3.141693]");
  EXPECT_EQ(format_range(kAnyProbability), "[0, 1.00]");
  EXPECT_EQ(format_range({1, 1}), "[1, 1]");
  EXPECT_EQ(format_radius(0.000991), "0.0010");
}

}  // namespace
}  // namespace spinbound
