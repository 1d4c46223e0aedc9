#pragma once

#include <array>

#include "base/runtime/parallel.hpp"

namespace spinbound {

inline constexpr std::uint32_t kSortLevels = 2048;

/// Calls `place(index, rank)` for each index below `count`. Ranks rise with `level_of(index)`,
/// which is below kSortLevels, and then with the index.
template <class LevelOf, class Place>
void rank_by_level(int threads, std::size_t count, const LevelOf& level_of, const Place& place) {
  constexpr std::size_t kGrain = 2 * kLightGrain;
  std::vector<std::array<std::uint32_t, kSortLevels>> next(count / kGrain + 1);
  for_pieces(threads, count, kGrain, [&](Piece piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i) ++next[i / kGrain][level_of(i)];
  });
  std::uint32_t total = 0;
  for (std::uint32_t level = 0; level < kSortLevels; ++level) {
    for (auto& counts : next) total += std::exchange(counts[level], total);
  }
  for_pieces(threads, count, kGrain, [&](Piece piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i) place(i, next[i / kGrain][level_of(i)]++);
  });
}

/// The indices below `count`, by `key_of(index)`, which is below `keys`, and then in order.
template <class KeyOf>
Buffer<std::uint32_t> order_by_key(std::size_t count, std::size_t keys, const KeyOf& key_of) {
  Buffer<std::uint32_t> next(keys, 0);
  for (std::size_t i = 0; i < count; ++i) ++next[key_of(i)];
  std::uint32_t total = 0;
  for (std::uint32_t& start : next) total += std::exchange(start, total);
  Buffer<std::uint32_t> order(count);
  for (std::uint32_t i = 0; i < count; ++i) order[next[key_of(i)]++] = i;
  return order;
}

}  // namespace spinbound
