// Floating-point numbers of any length.
#pragma once

#include "engines/pfaffian/precision.hpp"
#include "engines/pfaffian/whole.hpp"

namespace spinbound {

/// `mantissa` times 2^exponent.
class LongFloat {
 public:
  LongFloat() = default;
  LongFloat(Whole mantissa, std::int64_t exponent)
      : mantissa_(std::move(mantissa)), exponent_(exponent) {}
  /// Exactly. It is finite.
  explicit LongFloat(double value);

  [[nodiscard]] const Whole& mantissa() const { return mantissa_; }
  [[nodiscard]] std::int64_t exponent() const { return exponent_; }
  [[nodiscard]] bool is_zero() const { return mantissa_.is_zero(); }
  /// At least its size, and at most twice that.
  [[nodiscard]] Magnitude magnitude() const;
  void negate() { spinbound::negate(mantissa_); }
  /// Multiplies by 2^bits.
  void shift(int bits) { exponent_ += bits; }
  /// With a relative error of at most rounding().
  void multiply(const LongFloat& other, Precision precision);
  static Magnitude rounding(Precision precision) { return {-precision.bits() - 16}; }
  /// Exactly.
  void add(const LongFloat& other);

  /// Every number within `error` of it.
  [[nodiscard]] ScaledInterval widened(Magnitude error) const;

 private:
  Whole mantissa_;
  std::int64_t exponent_ = 0;
};

}  // namespace spinbound
