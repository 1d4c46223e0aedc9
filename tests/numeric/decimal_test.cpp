#include "numeric/decimal.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <mpfr.h>

#include <random>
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

/// One unit in the last digit of a decimal.
double last_digit_unit(const std::string& text) {
  const std::size_t end = std::min(text.find('e'), text.size());
  const int exponent = end < text.size() ? std::stoi(text.substr(end + 1)) : 0;
  const int decimals = text.find('.') < end ? static_cast<int>(end - text.find('.')) - 1 : 0;
  return std::pow(10.0, exponent - decimals);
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
    const std::size_t comma = text.find(", ");
    ASSERT_LE(compare_decimal(text.substr(1, comma - 1), x.lo), 0);
    ASSERT_GE(compare_decimal(text.substr(comma + 2, text.size() - comma - 3), x.hi), 0);
    ASSERT_LE(text.size(), 50);
  }
}

TEST(Decimal, CertainDigitsEncloseAndAreCertain) {
  const std::string separator = " ± ";
  for (const Interval x : intervals_to_print()) {
    const std::string text = format_certain_digits(x);
    SCOPED_TRACE(fmt::format("{:a} {:a}: {}", x.lo, x.hi, text));
    const std::string centre = text.substr(0, text.find(separator));
    const std::string radius = centre == text ? "0" : text.substr(centre.size() + separator.size());
    ASSERT_LE(compare_decimal_sum(centre, "-" + radius, x.lo), 0);
    ASSERT_GE(compare_decimal_sum(centre, radius, x.hi), 0);
    if (centre == "0") continue;
    ASSERT_LE(compare_decimal(radius, 1.001 * last_digit_unit(centre)), 0);
  }
}

TEST(Decimal, ReadsWell) {
  EXPECT_EQ(format_certain_digits({3.14149, 3.14169}), "3.142 ± 0.00052");
  EXPECT_EQ(format_certain_digits({-1234.6, -1234.3}), "-1234 ± 0.61");
  EXPECT_EQ(format_certain_digits({29500, 30300}), "3.0e4 ± 510");
  EXPECT_EQ(format_certain_digits({1.2341e300, 1.2343e300}), "1.234e300 ± 3.1e296");
  EXPECT_EQ(format_certain_digits({1.2341e-300, 1.23425e-300}), "1.234e-300 ± 2.6e-304");
  EXPECT_EQ(format_certain_digits({0, 1.23e-40}), "0 ± 1.3e-40");
  EXPECT_EQ(format_certain_digits({1, 1}), "1");
  EXPECT_EQ(format_certain_digits(kAnyNumber), "0 ± inf");
  EXPECT_EQ(format_range({3.1414926, 3.1416926}), "[3.141492, 3.141693]");
  EXPECT_EQ(format_range(kAnyProbability), "[0, 1.00]");
  EXPECT_EQ(format_range({1, 1}), "[1, 1]");
  EXPECT_EQ(format_radius(0.000991), "0.0010");
}

}  // namespace
}  // namespace spinbound
