#include "engines/pfaffian/long_float.hpp"

namespace spinbound {
namespace {

constexpr int kDoubleBits = 53;

}  // namespace

LongFloat::LongFloat(double value) {
  int exponent = 0;
  mantissa_ = static_cast<std::int64_t>(std::frexp(value, &exponent) * 0x1p53);
  exponent_ = exponent - kDoubleBits;
}

Magnitude LongFloat::magnitude() const {
  return is_zero() ? Magnitude{} : Magnitude{static_cast<double>(length_of(mantissa_) + exponent_)};
}

void LongFloat::multiply(const LongFloat& other, Precision precision) {
  mantissa_ *= other.mantissa_;
  const auto kept = static_cast<std::int64_t>(2 - rounding(precision).log2);
  const std::int64_t extra = std::max<std::int64_t>(length_of(mantissa_) - kept, 0);
  drop_bits(mantissa_, extra);
  exponent_ += other.exponent_ + extra;
}

void LongFloat::add(const LongFloat& other) {
  if (other.is_zero()) return;
  const std::int64_t lower = is_zero() ? other.exponent_ : std::min(exponent_, other.exponent_);
  const auto power = [](std::int64_t bits) { return two_to_the(std::max<std::int64_t>(bits, 0)); };
  mantissa_ =
      mantissa_ * power(exponent_ - lower) + other.mantissa_ * power(other.exponent_ - lower);
  exponent_ = lower;
}

ScaledInterval LongFloat::widened(Magnitude error) const {
  const double top = std::max(magnitude().log2, error.log2);
  if (top == -kInfinity) return {{0, 0}, std::numeric_limits<std::int32_t>::min()};
  if (!(top < 0x1p60)) return {};
  const auto exponent = static_cast<std::int64_t>(std::ceil(top));
  Whole leading = mantissa_;
  const std::int64_t extra = std::max<std::int64_t>(length_of(leading) - kDoubleBits, 0);
  drop_bits(leading, extra);
  const auto middle = static_cast<double>(leading.convert_to<std::int64_t>());
  const ScaledInterval own{{middle - (extra > 0 ? 1 : 0), middle + (extra > 0 ? 1 : 0)},
                           exponent_ + extra};
  return {own.at(exponent).widened((error * Magnitude{-static_cast<double>(exponent)}).value()),
          exponent};
}

}  // namespace spinbound
