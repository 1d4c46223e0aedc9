#include "engines/anneal/term_adder.hpp"

#include <span>
#include <utility>

// Arrays of vectors need a size that the compiler knows.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/anneal/term_adder.cpp"
#include <hwy/foreach_target.h>
// This must come after it.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spinbound::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<std::int32_t, 16> kInts;
constexpr int kWidth = hn::MaxLanes(kInts);
constexpr int kVectors = kBatchSize / kWidth;

/// For each byte: its bits, each as a whole number of all ones or none.
alignas(32) constexpr auto kSpreadBytes = [] {
  std::array<std::array<std::int32_t, 8>, 256> table{};
  for (int byte = 0; byte < 256; ++byte) {
    for (int bit = 0; bit < 8; ++bit) table[byte][bit] = -(byte >> bit & 1);
  }
  return table;
}();

/// Those of vector k. They go through bytes, as on a little-endian processor.
HWY_INLINE auto mask_of(const Lanes& lanes, int k) {
  const auto* const byte = reinterpret_cast<const std::uint8_t*>(&lanes) + k * kWidth / 8;
  if constexpr (kWidth == 16) return hn::LoadMaskBits(kInts, byte);
  // Narrower vectors have no registers for masks.
  return hn::MaskFromVec(hn::Load(kInts, &kSpreadBytes[*byte][k * kWidth % 8]));
}

}  // namespace

void add_terms_on_target(std::span<const Lanes> plus, const std::int32_t* sizes, LaneSums& sums) {
  hn::Vec<decltype(kInts)> row[kVectors];
  for (auto& vector : row) vector = hn::Zero(kInts);
  std::int64_t total = 0;
  for (std::size_t i = 0; i < plus.size(); ++i) {
    for (int k = 0; k < kVectors; ++k)
      row[k] = hn::Add(row[k], hn::IfThenElseZero(mask_of(plus[i], k), hn::Set(kInts, sizes[i])));
    total += sizes[i];
  }
  std::array<std::int32_t, kBatchSize> entries;
  for (int k = 0; k < kVectors; ++k) hn::StoreU(row[k], kInts, &entries[k * kWidth]);
  for (int lane = 0; lane < kBatchSize; ++lane)
    sums[lane] += 2.0 * entries[lane] - static_cast<double>(total);
}

}  // namespace spinbound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinbound {

HWY_EXPORT(add_terms_on_target);

void TermAdder::flush() {
  const std::span plus(plus_.data(), std::exchange(count_, 0));
  if (!plus.empty()) HWY_DYNAMIC_DISPATCH(add_terms_on_target)(plus, sizes_.data(), sums_);
}

}  // namespace spinbound
#endif
