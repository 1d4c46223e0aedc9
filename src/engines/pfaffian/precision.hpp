// How many bits a sum over walls keeps, and numbers whose exponents have no limit.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "base/numeric/interval.hpp"

namespace spinbound {

/// An upper bound on something that is not negative, with no limit on its exponent.
struct Magnitude {
  double log2 = -kInfinity;

  /// The margin covers these operations, and roundings in the argument of of().
  static Magnitude with_margin(double log2) {
    return {log2 + 0x1p-16 + (log2 < 0 ? log2 * -0x1p-50 : log2 * 0x1p-50)};
  }
  static Magnitude of(double x) {
    return x == 0 ? Magnitude{} : with_margin(std::isnan(x) ? kInfinity : std::log2(x));
  }
  [[nodiscard]] bool is_zero() const { return log2 == -kInfinity; }
  /// Rounded up.
  [[nodiscard]] double value() const {
    return is_zero() ? 0 : std::exp2(log2 + 0x1p-16) + kUnderflow;
  }

  friend Magnitude operator+(Magnitude a, Magnitude b) {
    if (a.log2 < b.log2) std::swap(a, b);
    return b.is_zero() || a.log2 == kInfinity
               ? a
               : with_margin(a.log2 + std::log2(1 + std::exp2(b.log2 - a.log2)));
  }
  friend Magnitude operator*(Magnitude a, Magnitude b) {
    return a.is_zero() || b.is_zero() ? Magnitude{} : with_margin(a.log2 + b.log2);
  }
};

struct Precision {
  static constexpr int kMostFractionBits = 43'000;
  static constexpr int kPlainBits = 50;

  /// Numbers are in fixed point, with so many bits after it; or with 0, they are plain doubles.
  int fraction_bits = 0;

  /// The shortest with so many bits(), or else the longest. Shifts by whole bytes are the quickest.
  static Precision with_bits(double wanted) {
    if (wanted <= kPlainBits) return {};
    return {8 * static_cast<int>(std::ceil(std::fmin(wanted + 1, kMostFractionBits) / 8))};
  }

  [[nodiscard]] bool is_plain() const { return fraction_bits == 0; }
  [[nodiscard]] bool is_longest() const { return fraction_bits == kMostFractionBits; }
  /// One step of an elimination errs by 2^-bits(), times the sizes at hand: see docs/soundness.md.
  [[nodiscard]] double bits() const { return is_plain() ? kPlainBits : fraction_bits - 1; }
};

/// `mantissa` times 2^-shift, at most 1 in size.
struct LinkWeight {
  double mantissa = 0;
  int shift = 0;
};

/// `mantissa` times 2^exponent.
struct ScaledInterval {
  Interval mantissa = kAnyNumber;
  std::int64_t exponent = 0;

  /// Its mantissa for another exponent.
  [[nodiscard]] Interval at(std::int64_t other) const {
    const auto shift = static_cast<int>(std::clamp<std::int64_t>(exponent - other, -4000, 4000));
    if (shift == 0 || mantissa.magnitude() == 0) return mantissa;
    return {down(std::ldexp(mantissa.lo, shift)), up(std::ldexp(mantissa.hi, shift))};
  }
};

}  // namespace spinbound
