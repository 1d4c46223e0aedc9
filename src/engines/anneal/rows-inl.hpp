// A *row* has a 16-bit number for each replica of a batch, in the order of their slots. This is
// what the kernel does with rows, on the instruction set at hand.
//
// Highway reads this file once for each instruction set.
#if defined(SPINBOUND_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SPINBOUND_ROWS_INL
#undef SPINBOUND_ROWS_INL
#else
#define SPINBOUND_ROWS_INL
#endif

#include <hwy/highway.h>

#include "engines/anneal/kernel.hpp"

#if HWY_TARGET != HWY_SCALAR
HWY_BEFORE_NAMESPACE();
namespace spinbound::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Shuffles work within blocks of 16 bytes, and a vector has one block or two.
constexpr hn::CappedTag<std::uint8_t, 32> kBytes;
constexpr hn::Repartition<std::int16_t, decltype(kBytes)> kShorts;
constexpr hn::Repartition<std::uint16_t, decltype(kBytes)> kSizes;
constexpr hn::Repartition<std::int32_t, decltype(kBytes)> kInts;
constexpr hn::Repartition<std::uint64_t, decltype(kBytes)> kWords;
constexpr hn::Repartition<float, decltype(kBytes)> kFloats;
using Shorts = hn::Vec<decltype(kShorts)>;
using Sizes = hn::Vec<decltype(kSizes)>;
using Ints = hn::Vec<decltype(kInts)>;
using Floats = hn::Vec<decltype(kFloats)>;

constexpr int kWidth = hn::MaxLanes(kShorts);
constexpr int kVectors = kBatchSize / kWidth;

/// An array of vectors. The constructor of std::array is compiled for the plainest processor, and
/// so on Arm cannot call that of a vector, which leaves it unset.
template <class T, int kCount>
struct Several {
  HWY_INLINE Several() {}
  HWY_INLINE T& operator[](int i) { return items[i]; }
  HWY_INLINE const T& operator[](int i) const { return items[i]; }

  T items[kCount];
};

using Row = Several<Shorts, kVectors>;
using Slots = std::array<std::int16_t, kBatchSize>;

/// A byte for each replica: the state of a quad. Word j of the eight has bit j of each byte of the
/// lanes, so the slots of a row come from the even words, and then from the odd ones.
using QuadStates = Several<hn::Vec<decltype(kBytes)>, kVectors / 2>;

/// For each slot: the bit of its lane, within that lane's byte.
alignas(32) constexpr Slots kBitOfSlot = [] {
  Slots bits{};
  for (int slot = 0; slot < kBatchSize; ++slot) bits[slot] = 1 << lane_of(slot) % 8;
  return bits;
}();

HWY_INLINE Row row_of(std::int16_t value) {
  Row row;
  for (int k = 0; k < kVectors; ++k) row[k] = hn::Set(kShorts, value);
  return row;
}

HWY_INLINE Slots slots_of(const Row& row) {
  Slots slots;
  for (int k = 0; k < kVectors; ++k) hn::StoreU(row[k], kShorts, &slots[k * kWidth]);
  return slots;
}

/// All ones in the slots that are not among `lanes`.
HWY_INLINE Row mask_outside(Lanes lanes) {
  const auto bytes = hn::BitCast(kBytes, hn::Set(kWords, lanes));
  const Shorts spread = hn::BitCast(kShorts, hn::InterleaveLower(kBytes, bytes, bytes));
  Row mask;
  for (int k = 0; k < kVectors; ++k) {
    const Shorts bits = hn::And(spread, hn::Load(kShorts, &kBitOfSlot[k * kWidth]));
    mask[k] = hn::VecFromMask(kShorts, hn::Eq(bits, hn::Zero(kShorts)));
  }
  return mask;
}

/// Those whose slots are all ones.
HWY_INLINE Lanes lanes_of(const Row& mask) {
  Shorts bits = hn::Zero(kShorts);
  for (int k = 0; k < kVectors; ++k)
    bits = hn::Or(bits, hn::And(mask[k], hn::Load(kShorts, &kBitOfSlot[k * kWidth])));
#if HWY_MAX_BYTES > 16
  const auto block = hn::Or(hn::LowerHalf(bits), hn::UpperHalf(hn::Full128<std::int16_t>(), bits));
#else
  const auto block = bits;
#endif
  const auto bytes = hn::DemoteTo(hn::Full64<std::uint8_t>(), block);
  return hn::GetLane(hn::BitCast(hn::Full64<std::uint64_t>(), bytes));
}

HWY_INLINE QuadStates states_of(const Quad& quad, const Lanes* spins) {
  QuadStates states;
  for (int k = 0; k < kVectors / 4; ++k) {
    // Four words hold two states in each byte.
    const auto shifts = hn::Iota(kWords, k * hn::MaxLanes(kWords));
    auto nibbles = hn::Zero(kWords);
    for (const Spin u : quad) {
      const auto bits = hn::Shr(hn::Set(kWords, spins[u]), shifts);
      nibbles = hn::Add(hn::Add(nibbles, nibbles), hn::And(bits, hn::Set(kWords, kAllLanes / 15)));
    }
    const auto low = hn::Set(kBytes, 15);
    states[k] = hn::And(hn::BitCast(kBytes, nibbles), low);
    states[k + kVectors / 4] = hn::And(hn::BitCast(kBytes, hn::ShiftRight<4>(nibbles)), low);
  }
  return states;
}

/// The same, in memory.
struct alignas(64) StoredStates {
  HWY_INLINE void store(const QuadStates& states) {
    for (int k = 0; k < kVectors / 2; ++k) hn::Store(states[k], kBytes, &bytes[2 * k * kWidth]);
  }

  [[nodiscard]] HWY_INLINE QuadStates load() const {
    QuadStates states;
    for (int k = 0; k < kVectors / 2; ++k) states[k] = hn::Load(kBytes, &bytes[2 * k * kWidth]);
    return states;
  }

  std::array<std::uint8_t, kBatchSize> bytes;
};

HWY_INLINE void add_looked_up(const SumTable& table, const QuadStates& states, Row& row) {
  for (int k = 0; k < kVectors / 2; ++k) {
    const auto low =
        hn::TableLookupBytes(hn::LoadDup128(kBytes, table.low_bytes.data()), states[k]);
    const auto high =
        hn::TableLookupBytes(hn::LoadDup128(kBytes, table.high_bytes.data()), states[k]);
    Shorts& odd = row[k + kVectors / 2];
    row[k] = hn::Add(row[k], hn::BitCast(kShorts, hn::InterleaveLower(kBytes, low, high)));
    odd = hn::Add(odd, hn::BitCast(kShorts, hn::InterleaveUpper(kBytes, low, high)));
  }
}

/// The sum of up to 64 rows, which needs 22 bits.
class RowSum {
 public:
  HWY_INLINE RowSum() : wrapped_(row_of(0)), top_(row_of(0)) {}

  HWY_INLINE void add(int k, Shorts term) {
    wrapped_[k] = hn::Add(wrapped_[k], term);
    top_[k] = hn::Add(top_[k], hn::ShiftRight<6>(term));
  }

  /// Adds `factor` times it to a number for each slot.
  HWY_INLINE void add_to(LaneSums& sums, double factor) const {
    const Slots wrapped = slots_of(wrapped_);
    const Slots top = slots_of(top_);
    for (int slot = 0; slot < kBatchSize; ++slot)
      sums[slot] += factor * (64 * top[slot] + ((wrapped[slot] - 64 * top[slot]) & 0xffff));
  }

 private:
  Row wrapped_;  // Its last 16 bits.
  Row top_;      // The sum of the terms without their last 6 bits.
};

}  // namespace spinbound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
