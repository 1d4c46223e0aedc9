// Decides nearly all flips in 16-bit arithmetic. With q = e^-|cost|, a spin whose uniform number is
// U flips if its *excess* is negative:
//
//     2^15 (U + (U q in a heat bath) - (1 if the cost is negative, and otherwise q)).
//
// docs/soundness.md adds up the errors of that.
//
// Highway reads this file once for each instruction set.
#if defined(SPINBOUND_SCREEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SPINBOUND_SCREEN_INL
#undef SPINBOUND_SCREEN_INL
#else
#define SPINBOUND_SCREEN_INL
#endif

#include <cassert>
#include <numbers>

#include "engines/anneal/rows-inl.hpp"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace spinbound::HWY_NAMESPACE {

/// Costs are taken in *ticks*, of which 4,096 halve q.
constexpr double kTicksPerCost = 4096 * std::numbers::log2e;
/// The error of an excess is below this.
constexpr std::int16_t kExcessMargin = 13;

/// 2^(15 - ticks / 4096), to within 2.5, and below 2^15: a cubic for the fraction, times a power of
/// two from a table.
HWY_INLINE Sizes rough_power(Sizes ticks) {
  const auto all = [](std::uint16_t value) HWY_ATTR { return hn::Set(kSizes, value); };
  const Sizes fraction = hn::ShiftLeft<4>(ticks);
  Sizes power = all(2588);
  for (const std::uint16_t coefficient : {15126, 45305, 65532})
    power = hn::Sub(all(coefficient), hn::MulHigh(fraction, power));
  // With a whole part of k, the high byte is entry k, and the low one entry k + 8 or k - 8.
  alignas(16) static constexpr std::array<std::uint8_t, 16> kHalvings{128, 64, 32, 16, 8, 4, 2, 1};
  const Sizes entries = hn::Xor(hn::Mul(hn::ShiftRight<12>(ticks), all(0x101)), all(8));
  const auto scale =
      hn::TableLookupBytes(hn::LoadDup128(kBytes, kHalvings.data()), hn::BitCast(kBytes, entries));
  return hn::MulHigh(power, hn::BitCast(kSizes, scale));
}

/// For local fields of so many digits, with or without a base's.
template <int kDigits, bool kHasBase>
class Screen {
 public:
  static constexpr int kRows = kDigits * (kHasBase ? 2 : 1);
  /// The digits of a number under the model's terms, and then those under the base's.
  using Rows = Several<Row, kRows>;

  /// See PassRequest::cost_per_unit().
  explicit Screen(Mix per_unit) {
    const double scale = kTicksPerCost / 2 * (kDigits == 2 ? 1 : 0x1p-16);
    rates_ = {static_cast<float>(per_unit.model * scale),
              static_cast<float>(per_unit.base * scale)};
    if (kRows > 1) return;
    assert(per_unit.model * kTicksPerCost < 6000);
    fixed_rate_ = static_cast<std::uint32_t>(std::rint(per_unit.model * kTicksPerCost * 0x1p16));
    most_units_ = static_cast<std::int16_t>(std::min(~0U / std::max(fixed_rate_, 1U), 0x7fffU));
  }

  /// Of a spin that agrees so far with its local fields. `cells` are its own.
  template <Rule kRule>
  HWY_INLINE Row excess_of(const Rows& agreements, const std::uint64_t* cells) const {
    Row excess;
    for (int k = 0; k < kVectors; ++k) {
      const Shorts cost = kRows == 1 ? agreements[0][k] : half_ticks_of(agreements, k);
      // By Metropolis's rule, a negative cost is as good as none.
      const Shorts size =
          kRule == Rule::kHeatBath ? hn::Abs(cost) : hn::Max(cost, hn::Zero(kShorts));
      const Sizes q =
          rough_power(kRows == 1 ? ticks_of(size) : hn::BitCast(kSizes, hn::Add(size, size)));
      const Sizes cell = hn::BitCast(kSizes, hn::Load(kWords, cells + k * kWidth / 4));
      const auto over = [&](Sizes threshold) HWY_ATTR {
        return hn::BitCast(kShorts, hn::Sub(hn::ShiftRight<1>(cell), threshold));
      };
      if constexpr (kRule == Rule::kHeatBath) {
        // All 15 bits of q, or none.
        const Sizes one_if_negative =
            hn::ShiftRight<1>(hn::BitCast(kSizes, hn::ShiftRight<15>(cost)));
        excess[k] = hn::SaturatedAdd(over(hn::Or(q, one_if_negative)),
                                     hn::BitCast(kShorts, hn::MulHigh(cell, q)));
      } else {
        excess[k] = over(q);
      }
    }
    return excess;
  }

 private:
  /// Where there is one row: of so many units, which are not negative.
  HWY_INLINE Sizes ticks_of(Shorts size) const {
    const Sizes units = hn::BitCast(kSizes, hn::Min(size, hn::Set(kShorts, most_units_)));
    const Sizes whole = hn::Set(kSizes, static_cast<std::uint16_t>(fixed_rate_ >> 16));
    const Sizes fraction = hn::Set(kSizes, static_cast<std::uint16_t>(fixed_rate_));
    return hn::Add(hn::Mul(units, whole), hn::MulHigh(units, fraction));
  }

  /// The lower or upper numbers of each block of vector k, of the model (0) or the base (1). One of
  /// a single digit comes times 2^16.
  template <bool kUpper>
  static HWY_INLINE Floats floats_of(const Rows& rows, int terms, int k) {
    const auto raised = [&](int digit) HWY_ATTR {
      const Shorts zero = hn::Zero(kShorts);
      const Shorts digits = rows[terms * kDigits + digit][k];
      return hn::BitCast(kInts, kUpper ? hn::InterleaveUpper(kShorts, zero, digits)
                                       : hn::InterleaveLower(kShorts, zero, digits));
    };
    if constexpr (kDigits == 1) return hn::ConvertTo(kFloats, raised(0));
    return hn::ConvertTo(
        kFloats, hn::Add(hn::ShiftRight<16 - kLowBits>(raised(0)), hn::ShiftRight<16>(raised(1))));
  }

  template <bool kUpper>
  HWY_INLINE Ints wide_half_ticks_of(const Rows& agreements, int k) const {
    // A sum with this has the nearest whole number in its last bits.
    constexpr float kRounder = 0x1.8p23F;
    const Floats rounder = hn::Set(kFloats, kRounder);
    const Floats model = floats_of<kUpper>(agreements, 0, k);
    const Floats rate = hn::Set(kFloats, rates_[0]);
    Floats sum = hn::MulAdd(model, rate, rounder);
    if constexpr (kHasBase) {
      const Floats base = hn::Mul(floats_of<kUpper>(agreements, 1, k), hn::Set(kFloats, rates_[1]));
      sum = hn::Add(hn::MulAdd(model, rate, base), rounder);
    }
    sum = hn::Max(sum, hn::Set(kFloats, kRounder - 32767));
    return hn::Sub(hn::BitCast(kInts, sum), hn::BitCast(kInts, rounder));
  }

  /// Where there are more rows: half the ticks, with their sign, and at most 32,767 in size.
  HWY_INLINE Shorts half_ticks_of(const Rows& agreements, int k) const {
    // It packs block by block, and so undoes the interleaving. The tests check that.
    return hn::ReorderDemote2To(kShorts, wide_half_ticks_of<false>(agreements, k),
                                wide_half_ticks_of<true>(agreements, k));
  }

  std::array<float, 2> rates_{};  // Half the ticks, for each 1 that floats_of() gives.
  // Only where there is one row.
  std::uint32_t fixed_rate_ = 0;  // The ticks of a unit, times 2^16.
  std::int16_t most_units_ = 0;   // Whose ticks still fit in 16 bits.
};

}  // namespace spinbound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
