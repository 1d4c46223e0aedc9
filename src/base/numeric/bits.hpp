// Finding a state's entry in a table over fewer spins: keep some bits of its index and close the
// gaps. The processor's own instruction for this is not portable, and slow on some that have it.
#pragma once

#include <array>
#include <cstdint>

namespace spinbound {

/// The bits of `index` that `mask` selects, packed together.
constexpr std::uint64_t extract_bits(std::uint64_t index, std::uint64_t mask) {
  std::uint64_t packed = 0;
  for (std::uint64_t bit = 1; (index & mask) != 0; mask &= mask - 1, bit <<= 1) {
    packed |= (index & mask & -mask) != 0 ? bit : 0;
  }
  return packed;
}

template <class Entry, std::size_t kSize>
constexpr auto tabulate_extracts() {
  std::array<Entry, kSize * kSize> table{};
  Entry* row = table.data();
  for (std::size_t mask = 0; mask < kSize; ++mask, row += kSize) {
    for (std::size_t bit = 1, packed = 1; bit < kSize; bit *= 2) {
      const std::size_t step = (mask & bit) != 0 ? packed : 0;
      for (std::size_t low = 0; low < bit; ++low) row[bit + low] = row[low] + step;
      packed += step;
    }
  }
  return table;
}

inline constexpr auto kByteExtracts = tabulate_extracts<std::uint8_t, 256>();
inline constexpr auto kLaneExtracts = tabulate_extracts<std::int64_t, 8>();

/// extract_bits(i, mask) for each i below 256.
inline const std::uint8_t* byte_extracts(std::uint64_t mask) { return &kByteExtracts[256 * mask]; }

/// extract_bits(i, mask) for each i below 8.
inline const std::int64_t* lane_extracts(std::uint64_t mask) { return &kLaneExtracts[8 * mask]; }

}  // namespace spinbound
