// The error budget of the kernel's 16-bit arithmetic, on each instruction set.
#include <cmath>

#include "support/each_model.hpp"

// Arrays of vectors need a size that the compiler knows.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "anneal/screen_test.cpp"
#include <hwy/foreach_target.h>
// This must come after it.
#include "engines/anneal/screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace spinbound::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR
// It screens nothing.
void check_powers() {}
void check_excesses() {}
void check_row_sums() {}
#else

HWY_INLINE Row load_row(const Slots& slots) {
  Row row;
  for (int k = 0; k < kVectors; ++k) row[k] = hn::LoadU(kShorts, &slots[k * kWidth]);
  return row;
}

void check_powers() {
  std::array<std::uint16_t, kWidth> powers{};
  for (int first = 0; first < 65536; first += kWidth) {
    hn::StoreU(rough_power(hn::Iota(kSizes, first)), kSizes, powers.data());
    for (int i = 0; i < kWidth; ++i) {
      ASSERT_NEAR(powers[i], std::exp2(15 - (first + i) / 4096.0), 2.5);
      ASSERT_LT(powers[i], 32768);
    }
  }
}

/// Over 65,535 agreements in steps of `stride` units, at either end of a cell. A base adds the
/// largest cost that a mean field can.
template <int kDigits, Rule kRule, bool kHasBase = false>
double worst_error(double per_unit, int stride, std::uint16_t cell) {
  const std::int16_t base_digit = cell % 2 == 0 ? 16'001 : -16'001;
  const double base_cost = kHasBase ? std::copysign(2 * kMostBaseField, base_digit) : 0;
  const Screen<kDigits, kHasBase> screen(
      {per_unit, base_cost / std::ldexp(base_digit, (kDigits - 1) * kLowBits)});
  alignas(64) std::array<std::uint64_t, kBatchSize / 4> cells{};
  cells.fill(cell * (kAllLanes / 0xffff));
  double worst = 0;
  for (int first = -32768; first < 32768; first += kBatchSize) {
    const auto units_at = [&](int slot) { return std::max(first + slot, -32767) * stride; };
    std::array<Slots, 2> digits{};
    for (int slot = 0; slot < kBatchSize; ++slot) {
      digits[0][slot] = static_cast<std::int16_t>(units_at(slot) >> (kDigits - 1) * kLowBits);
      digits[1][slot] = static_cast<std::int16_t>(units_at(slot) & ((1 << kLowBits) - 1));
    }
    typename Screen<kDigits, kHasBase>::Rows rows;
    for (Row& row : rows.items) row = row_of(0);
    if constexpr (kHasBase) rows[kDigits] = row_of(base_digit);
    for (int digit = 0; digit < kDigits; ++digit) rows[digit] = load_row(digits[digit]);
    const Slots excess = slots_of(screen.template excess_of<kRule>(rows, cells.data()));
    for (int slot = 0; slot < kBatchSize; ++slot) {
      const double cost = per_unit * units_at(slot) + base_cost;
      const double q = std::exp(-std::abs(cost));
      for (const double uniform : {cell / 0x1p16, (cell + 1) / 0x1p16}) {
        const double bath = kRule == Rule::kHeatBath ? uniform * q : 0;
        const double truth = std::min(0x1p15 * (uniform + bath - (cost < 0 ? 1 : q)), 32767.0);
        worst = std::max(worst, std::abs(excess[slot] - truth));
      }
    }
  }
  return worst;
}

void check_excesses() {
  double worst = 0;
  // The first rate has the worst fraction, and the last is the largest of a coarse grain.
  for (const double rate : {0x1.8p-16 / kTicksPerCost, 1e-5, 3.3e-4, 0.0123, 1.0}) {
    for (const std::uint16_t cell : {0, 43'211, 65'535}) {
      worst = std::max({worst, worst_error<1, Rule::kMetropolis>(rate, 1, cell),
                        worst_error<1, Rule::kHeatBath>(rate, 1, cell),
                        worst_error<1, Rule::kHeatBath, true>(rate, 1, cell),
                        worst_error<2, Rule::kMetropolis, true>(rate / 511, 1023, cell),
                        worst_error<2, Rule::kMetropolis>(rate / 1023, 1023, cell),
                        worst_error<2, Rule::kHeatBath>(rate * rate, 7, cell)});
    }
  }
  EXPECT_LT(worst, kExcessMargin - 1);
  EXPECT_GT(worst, kExcessMargin / 2) << "these cases should come near the budget";
}

void check_row_sums() {
  for (const std::int16_t term : {-32767, -1, 63, 32767}) {
    RowSum sum;
    for (std::size_t i = 0; i < kStretch; ++i) {
      for (int k = 0; k < kVectors; ++k) sum.add(k, hn::Set(kShorts, term));
    }
    LaneSums sums{};
    sum.add_to(sums, 1);
    for (const double own : sums) ASSERT_EQ(own, static_cast<double>(kStretch) * term);
  }
}

#endif
}  // namespace spinbound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinbound {

HWY_EXPORT(check_powers);
HWY_EXPORT(check_excesses);
HWY_EXPORT(check_row_sums);

TEST(AnnealScreen, EveryRoughPowerIsWithinItsBound) {
  testing::for_each_instruction_set([] { HWY_DYNAMIC_DISPATCH(check_powers)(); });
}

TEST(AnnealScreen, EveryExcessIsWithinTheMargin) {
  testing::for_each_instruction_set([] { HWY_DYNAMIC_DISPATCH(check_excesses)(); });
}

TEST(AnnealScreen, AStretchOfTheLargestDigitsAddsUp) {
  testing::for_each_instruction_set([] { HWY_DYNAMIC_DISPATCH(check_row_sums)(); });
}

}  // namespace spinbound
#endif
