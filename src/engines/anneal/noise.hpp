// The random numbers of one batch. Philox would cost more than the rest of an update, so it only
// seeds 16 streams of Doty-Humphrey's SFC64, as NumPy has it, which run side by side in vectors.
#pragma once

#include <algorithm>
#include <span>

#include "base/numeric/random.hpp"
#include "engines/anneal/lanes.hpp"

namespace spinbound {

class Noise {
 public:
  static constexpr std::size_t kStreams = 16;

  explicit Noise(Draw draw) : draw_(draw) {
    RandomStream seeds(draw, Purpose::kAnneal);
    for (std::uint64_t& word : state_) word = seeds.bits();
  }

  /// The number of words must be a multiple of kStreams.
  void fill(std::span<std::uint64_t> words);

  /// Further bits for an entry of the last fill. They do not depend on who else asks for any.
  [[nodiscard]] double detail(std::uint64_t entry) const {
    return RandomStream(draw_, Purpose::kAnnealDetail, counter_, entry).uniform();
  }

  std::uint64_t bits() {
    if (left_ == 0) {
      fill(spare_);
      left_ = spare_.size();
    }
    return spare_[--left_];
  }

  /// A multiple of 2^-53 in [0, 1).
  double uniform() {
    return static_cast<double>(static_cast<std::int64_t>(bits() >> 11)) * 0x1p-53;
  }

  /// Each of `lanes`, with a chance in [0, 1]. It compares that with a uniform number in each lane,
  /// bit by bit, until all are decided.
  Lanes some_of(Lanes lanes, double chance) {
    Lanes below = 0;
    auto digits = static_cast<std::uint64_t>(std::min(chance, 1 - 0x1p-53) * 0x1p64);
    for (; lanes != 0 && digits != 0; digits <<= 1) {
      const Lanes decided = lanes & bits();
      below |= digits >> 63 != 0 ? decided : 0;
      lanes ^= decided;
    }
    return below;
  }

 private:
  Draw draw_;
  std::array<std::uint64_t, 3 * kStreams> state_{};  // The first word of each, and so on...
  std::uint64_t counter_ = 1;                        // ...and the fourth, which all share.
  std::array<std::uint64_t, 8 * kStreams> spare_{};  // For bits()...
  std::size_t left_ = 0;                             // ...which has not yet given so many of them.
};

}  // namespace spinbound
