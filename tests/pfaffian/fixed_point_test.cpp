// The errors of the Pfaffian's fixed-point arithmetic, against MPFR.
#include "engines/pfaffian/fixed_point.hpp"

#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

constexpr int kWholeBits = 20000;
/// At the last, Boost multiplies by Karatsuba's method.
constexpr std::array kFractionBits{56, 128, 376, 1200, 6000};

Real exact(double value) { return Real(value, kWholeBits); }

Real in_units(const Whole& whole) {
  std::vector<std::uint32_t> parts;
  export_bits(whole, std::back_inserter(parts), 32);
  Real value = exact(0);
  for (const std::uint32_t part : parts) value = value * exact(0x1p32) + exact(part);
  return value * exact(whole.sign());
}

Real power_of_two(int exponent) {
  Real value = exact(1);
  const int sign = exponent < 0 ? -1 : 1;
  for (int left = std::abs(exponent); left > 0; left -= 500)
    value *= std::ldexp(1.0, sign * std::min(left, 500));
  return value;
}

/// Of either sign and any length up to that. One in five is 0, and one has all its bits set.
Whole some_whole(int most_bits, Rng& rng) {
  const auto kind = rng() % 5;
  const auto bits = static_cast<int>(kind == 0 ? 0 : 1 + rng() % most_bits);
  Whole whole;
  for (int k = 0; k < bits; k += 64)
    whole = (whole << 64) + (kind == 1 ? ~std::uint64_t{0} : rng());
  whole >>= -bits & 63;
  return rng() % 2 == 0 ? whole : -whole;
}

std::vector<Whole> some_wholes(std::size_t count, Precision precision, Rng& rng) {
  std::vector<Whole> wholes(count);
  for (Whole& whole : wholes) whole = some_whole(precision.fraction_bits + 20, rng);
  return wholes;
}

double distance(const Whole& found, const Real& truth) {
  return std::abs((in_units(found) - truth).to_double());
}

TEST(FixedPoint, AnUpdateIsOffByAtMostAUnit) {
  constexpr std::size_t kRows = 13;
  Rng rng(1);
  for (const int bits : kFractionBits) {
    const Precision precision{bits};
    const auto column = [&] { return some_wholes(kRows, precision, rng); };
    const std::array columns{column(), column(), column(), column()};
    const auto& [u, v, x, y] = columns;
    const std::vector<Whole> before = some_wholes(kRows * (kRows - 1) / 2, precision, rng);
    std::vector<Whole> after = before;
    add_rank_two(after.data(), {u, v, x, y}, precision);
    const Real unit = power_of_two(-bits);
    for (std::size_t j = 1, at = 0; j < kRows; ++j) {
      for (std::size_t i = 0; i < j; ++i, ++at) {
        const Real change = in_units(v[i]) * in_units(x[j]) - in_units(u[i]) * in_units(y[j]);
        ASSERT_LE(distance(after[at], in_units(before[at]) + change * unit), 1) << bits;
      }
    }
  }
}

TEST(FixedPoint, AQuotientIsOffByAtMostTwoUnitsHoweverSmallThePivot) {
  Rng rng(2);
  for (const int bits : kFractionBits) {
    const Precision precision{bits};
    const Real one = power_of_two(bits);
    for (const Whole& pivot : some_wholes(20, precision, rng)) {
      if (pivot.is_zero()) continue;
      const std::vector<Whole> entries = some_wholes(1 + rng() % 6, precision, rng);
      const std::vector<Whole> found = quotients(entries, pivot, precision);
      for (std::size_t i = 0; i < entries.size(); ++i)
        ASSERT_LE(distance(found[i], in_units(entries[i]) * one / in_units(pivot)), 2) << bits;
    }
  }
}

TEST(FixedPoint, AWeightIsOffByAtMostAUnit) {
  Rng rng(3);
  for (const int bits : kFractionBits) {
    const Precision precision{bits};
    for (const Whole& entry : some_wholes(40, precision, rng)) {
      const double mantissa = std::array{0.0, 1.0, -0.7, 0.3, 1e-250}[rng() % 5];
      const LinkWeight weight{mantissa, static_cast<int>(rng() % 2 == 0 ? 0 : rng() % (bits + 9))};
      const Real truth = exact(mantissa) * power_of_two(-weight.shift);
      Whole sum = entry;
      add_weight(sum, weight, precision);
      ASSERT_LE(distance(sum, in_units(entry) + truth * power_of_two(bits)), 1) << bits;
      Whole product = entry;
      multiply_by_weight(product, weight);
      ASSERT_LE(distance(product, in_units(entry) * truth), 1) << bits;
    }
  }
}

TEST(FixedPoint, ItsValueIsWithinAFewRoundings) {
  Rng rng(4);
  for (const int bits : kFractionBits) {
    const Precision precision{bits};
    for (const Whole& entry : some_wholes(40, precision, rng)) {
      const double truth = (in_units(entry) * power_of_two(-bits)).to_double();
      ASSERT_NEAR(value_of(entry, precision), truth, 5 * kRoundoff * std::abs(truth) + kUnderflow);
    }
  }
}

}  // namespace
}  // namespace spinbound::testing
