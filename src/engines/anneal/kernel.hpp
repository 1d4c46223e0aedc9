// The inner loop of annealing: a pass over a batch of replicas, in vectors of 16-bit numbers.
//
// An update is decided from a *cell* of 16 random bits, if that is clearly on one side of its
// threshold. Under one in a thousand is not, and gets double precision and, if need be, 53 more
// bits. So a flip has its true chance to within kUpdateError. docs/soundness.md has the argument.
#pragma once

#include "engines/anneal/landscape.hpp"
#include "engines/anneal/noise.hpp"

namespace spinbound {

/// The most by which the chance of any flip is off...
inline constexpr double kUpdateError = 0x1p-47;
/// ...if the base has only fields, and none is larger than this.
inline constexpr double kMostBaseField = 8;

/// A point on a path: the model whose terms are so many times the landscape's, and the base's.
struct Mix {
  double model;
  double base;
};

/// The most that the model's share of a mix may be. The costs of coarse terms then fit in 16 bits.
inline constexpr double kMostMix = 8;

/// The chance of a flip that costs x is 1 / (1 + e^x) in a heat bath, and min(1, e^-x) by
/// Metropolis's rule. That is quicker to forget, but goes round in circles where x is 0.
enum class Rule : std::uint8_t { kMetropolis, kHeatBath };

/// What a pass changes.
struct Replicas {
  Buffer<Lanes> spins;
  LaneSums model{};       ///< The log weight under the landscape's terms, in their units.
  LaneSums base{};        ///< The same under the base's, less what unbroken ties give.
  LaneSums log_weight{};  ///< As a sample of the present mix.
};

struct PassRequest {
  /// What a flip costs at some mix, for each unit by which the local field agrees with the spin.
  [[nodiscard]] Mix cost_per_unit(Mix at) const {
    return {2 * at.model * landscape.terms.unit, 2 * at.base * base.unit};
  }

  const Landscape& landscape;
  const TabledTerms& base;  ///< It may be empty.
  Mix mix;
  Rule rule;
  /// If given, the log weights have just been moved here from this mix. The pass then corrects
  /// them to what that would have given with Landscape::summed_out spins summed out.
  std::optional<Mix> from = {};
};

/// Offers each spin one flip.
void take_pass(const PassRequest& request, Replicas& replicas, Noise& noise);

/// A spin's 64 cells stand in the order in which vectors hold its replicas, by *slot*.
constexpr int lane_of(int slot) { return 8 * (slot % 8) + 2 * (slot / 8 % 4) + slot / 32; }
constexpr int slot_of(int lane) { return 32 * (lane % 2) + 8 * (lane / 2 % 4) + lane / 8; }

/// So many spins share one fill of noise.
inline constexpr std::size_t kStretch = 64;

/// Those of one stretch.
class Cells {
 public:
  /// For the next stretch, where so many spins are left.
  void fill(std::size_t spins, Noise& noise) {
    noise.fill({words_.data(), std::min(spins, kStretch) * kBatchSize / 4});
  }

  [[nodiscard]] std::uint16_t operator[](std::size_t entry) const {
    return static_cast<std::uint16_t>(words_[entry / 4] >> (entry % 4 * 16));
  }
  /// Four cells in each.
  [[nodiscard]] const std::uint64_t* words() const { return words_.data(); }

 private:
  alignas(64) std::array<std::uint64_t, kStretch * kBatchSize / 4> words_;
};

}  // namespace spinbound
