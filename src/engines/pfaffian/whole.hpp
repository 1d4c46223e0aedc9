// Whole numbers of any length, from Boost.Multiprecision.
#pragma once

#include <bit>
#include <boost/multiprecision/cpp_int.hpp>
#include <cstdint>

namespace spinbound {

/// Up to this length, a Whole takes one cache line and allocates nothing.
inline constexpr int kInlineBits = 384;

using Whole = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<kInlineBits>,
                                            boost::multiprecision::et_off>;

inline Whole two_to_the(std::int64_t bits) {
  Whole power;
  bit_set(power, static_cast<unsigned>(bits));
  return power;
}

inline void negate(Whole& whole) { whole.backend().negate(); }

/// In bits, without the sign.
inline std::int64_t length_of(const Whole& whole) {
  const auto& limbs = whole.backend();
  const std::int64_t top = limbs.size() - 1;
  return top * std::numeric_limits<boost::multiprecision::limb_type>::digits +
         static_cast<std::int64_t>(std::bit_width(limbs.limbs()[top]));
}

/// Divides by 2^bits, towards zero.
inline void drop_bits(Whole& whole, std::int64_t bits) {
  const bool is_negative = whole.backend().sign();
  whole.backend().sign(false);
  whole >>= bits;
  whole.backend().sign(is_negative);
}

}  // namespace spinbound
