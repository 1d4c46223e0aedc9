#include "engines/anneal/kernel.hpp"

#include <bit>
#include <cassert>

#include "engines/anneal/plain_pass.hpp"

// Arrays of vectors need a size that the compiler knows.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// Highway includes this file again for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/anneal/kernel.cpp"
#include <hwy/foreach_target.h>
// These must come after it.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include "engines/anneal/screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace spinbound::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR

void take_pass_on_target(const PassRequest& request, Replicas& replicas, Noise& noise) {
  take_plain_pass(request, replicas, noise);
}

#else
namespace {

/// One pass. Local fields have so many digits, and `kHasBase` saves work where there is no base.
template <int kDigits, bool kHasBase>
class BatchPass {
 public:
  BatchPass(const PassRequest& request, Replicas& replicas, Noise& noise)
      : request_(request),
        land_(request.landscape),
        replicas_(replicas),
        spins_(replicas.spins.data()),
        noise_(noise),
        per_unit_(request.cost_per_unit(request.mix)),
        screen_(per_unit_) {}

  template <bool kAreShared>
  void take() {
    const Quads& quads = land_.quads;
    std::vector<StoredStates> shared(kAreShared ? quads.all.size() : 0);
    for (std::size_t j = 0; j < shared.size(); ++j)
      shared[j].store(states_of(quads.all[j], spins_));
    const auto states_at = [&](std::uint32_t entry) HWY_ATTR {
      if constexpr (kAreShared) return shared[quads.shared[entry]].load();
      return states_of(quads.all[entry], spins_);
    };
    for (std::size_t first = 0; first < land_.order.size(); first += kStretch) {
      cells_.fill(land_.order.size() - first, noise_);
      RowSum flipped[kRows];
      for (std::size_t i = first; i < std::min(first + kStretch, land_.order.size()); ++i) {
        update(i, local_fields(i, states_at), flipped);
        if constexpr (kAreShared) shared[i / 4].store(states_of(quads.all[i / 4], spins_));
      }
      for (int row = 0; row < kRows; ++row) {
        const bool is_high = kDigits == 2 && row % 2 == 0;
        flipped[row].add_to(gains_[row / kDigits], is_high ? -2 << kLowBits : -2);
      }
    }
    for (int slot = 0; slot < kBatchSize; ++slot) {
      replicas_.model[lane_of(slot)] += gains_[0][slot];
      replicas_.base[lane_of(slot)] += gains_[1][slot];
      replicas_.log_weight[lane_of(slot)] += corrections_[slot];
    }
  }

 private:
  static constexpr int kRows = Screen<kDigits, kHasBase>::kRows;
  using Rows = typename Screen<kDigits, kHasBase>::Rows;
  /// The same, in memory.
  using Digits = std::array<Slots, kRows>;

  template <class StatesAt>
  HWY_INLINE Rows local_fields(std::size_t i, const StatesAt& states_at) const {
    Rows fields;
    const std::array<const TabledTerms*, 2> terms{&land_.terms, &request_.base};
    for (int row = 0; row < kRows; ++row)
      fields[row] = row_of(terms[row / kDigits]->lowest[i * kDigits + row % kDigits]);
    const bool has_ties = kHasBase && !request_.base.tables.empty();
    std::uint32_t uncarried = 0;
    for (const std::uint32_t entry : land_.quads.entries(i)) {
      const QuadStates states = states_at(entry);
      for (int row = 0; row < kRows; ++row) {
        const SumTable* const tables = terms[row / kDigits]->tables.data();
        if (row < kDigits || has_ties)
          add_looked_up(tables[std::size_t{entry} * kDigits + row % kDigits], states, fields[row]);
      }
      if (kDigits == 2 && HWY_UNLIKELY(++uncarried == kTablesPerCarry)) {
        uncarried = 0;
        for (int row = 0; row + 1 < kRows; row += 2) carry(fields[row], fields[row + 1]);
      }
    }
    return fields;
  }

  static HWY_INLINE void carry(Row& high, Row& low) {
    for (int k = 0; k < kVectors; ++k) {
      high[k] = hn::Add(high[k], hn::ShiftRight<kLowBits>(low[k]));
      low[k] = hn::And(low[k], hn::Set(kShorts, (1 << kLowBits) - 1));
    }
  }

  /// Updates spin i of the order, and adds the agreements that it gives up to `flipped`.
  HWY_INLINE void update(std::size_t i, Rows agreements, RowSum* flipped) {
    Lanes& spin = spins_[land_.order[i]];
    const Row is_minus = mask_outside(spin);
    for (Row& row : agreements.items) {
      for (int k = 0; k < kVectors; ++k)
        row[k] = hn::Sub(hn::Xor(row[k], is_minus[k]), is_minus[k]);
    }
    const bool is_summed_out = i < land_.summed_out && request_.from;
    if (HWY_UNLIKELY(is_summed_out)) sum_out(digits_of(agreements));

    const std::size_t entry = i % kStretch * kBatchSize;
    const Rule rule = is_summed_out ? Rule::kHeatBath : request_.rule;
    const Row excess =
        rule == Rule::kHeatBath
            ? screen_.template excess_of<Rule::kHeatBath>(agreements, cells_.words() + entry / 4)
            : screen_.template excess_of<Rule::kMetropolis>(agreements, cells_.words() + entry / 4);
    Row flips;
    Shorts closest = hn::Abs(excess[0]);
    for (int k = 0; k < kVectors; ++k) {
      flips[k] = hn::ShiftRight<15>(excess[k]);
      closest = hn::Min(closest, hn::Abs(excess[k]));
    }
    Lanes lanes = lanes_of(flips);
    if (HWY_UNLIKELY(!hn::AllFalse(kShorts, hn::Lt(closest, hn::Set(kShorts, kExcessMargin))))) {
      Row is_close;
      for (int k = 0; k < kVectors; ++k) {
        is_close[k] =
            hn::VecFromMask(kShorts, hn::Lt(hn::Abs(excess[k]), hn::Set(kShorts, kExcessMargin)));
      }
      const Lanes close = lanes_of(is_close);
      lanes = (lanes & ~close) | decide_closely(close, entry, rule, digits_of(agreements));
      flips = mask_outside(~lanes);
    }

    spin ^= lanes;
    for (int row = 0; row < kRows; ++row) {
      for (int k = 0; k < kVectors; ++k) flipped[row].add(k, hn::And(agreements[row][k], flips[k]));
    }
  }

  static HWY_INLINE Digits digits_of(const Rows& rows) {
    Digits digits;
    for (int row = 0; row < kRows; ++row) digits[row] = slots_of(rows[row]);
    return digits;
  }

  /// Under the model's terms, or with `terms` 1 under the base's.
  static HWY_INLINE std::int32_t units_at(const Digits& digits, int terms, int slot) {
    if (terms * kDigits == kRows) return 0;
    if constexpr (kDigits == 1) return digits[terms][slot];
    return digits[2 * terms][slot] * (1 << kLowBits) + digits[2 * terms + 1][slot];
  }

  /// Those of `lanes` that flip. Their cells begin at that entry.
  HWY_NOINLINE Lanes decide_closely(Lanes lanes, std::size_t entry, Rule rule,
                                    const Digits& agreements) const {
    Lanes flips = 0;
    for (; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      const int slot = slot_of(lane);
      const double cost = per_unit_.model * units_at(agreements, 0, slot) +
                          per_unit_.base * units_at(agreements, 1, slot);
      flips |= Lanes{is_taken(cost, rule, cells_[entry + slot], noise_, entry + slot)} << lane;
    }
    return flips;
  }

  /// With the spin summed out, the weight's last factor is a mean over its two values. Next to that
  /// of its present value, it is 1 - q + q exp(-the rise in cost), for the chance q of the other.
  HWY_NOINLINE void sum_out(const Digits& digits) {
    std::array<std::array<std::int32_t, kBatchSize>, 2> agreements;
    for (const int terms : {0, 1}) {
      for (int slot = 0; slot < kBatchSize; ++slot)
        agreements[terms][slot] = units_at(digits, terms, slot);
    }
    const Mix before = request_.cost_per_unit(request_.from.value());
    const Mix fall{before.model - per_unit_.model, before.base - per_unit_.base};
    const auto all = [](double value)
                         HWY_ATTR { return hn::Set(kFloats, static_cast<float>(value)); };
    std::array<float, kBatchSize> corrections;
    for (int slot = 0; slot < kBatchSize; slot += kWidth / 2) {
      const Floats model = hn::ConvertTo(kFloats, hn::LoadU(kInts, &agreements[0][slot]));
      const Floats base = hn::ConvertTo(kFloats, hn::LoadU(kInts, &agreements[1][slot]));
      const auto cost = [&](Mix per_unit) HWY_ATTR {
        const Floats sum =
            hn::MulAdd(model, all(per_unit.model), hn::Mul(base, all(per_unit.base)));
        return hn::Min(hn::Max(sum, all(-40)), all(40));
      };
      const Floats change =
          hn::Div(hn::Expm1(kFloats, cost(fall)), hn::Add(hn::Exp(kFloats, cost(before)), all(1)));
      hn::StoreU(hn::Log1p(kFloats, hn::Max(change, all(0x1p-24 - 1))), kFloats,
                 &corrections[slot]);
    }
    for (int slot = 0; slot < kBatchSize; ++slot) corrections_[slot] += corrections[slot];
  }

  const PassRequest& request_;
  const Landscape& land_;
  Replicas& replicas_;
  Lanes* spins_;  // Those of the replicas.
  Noise& noise_;
  Mix per_unit_;  // See PassRequest::cost_per_unit().
  Screen<kDigits, kHasBase> screen_;
  // What the pass has added so far, by slot: to Replicas::model and base, and to the log weights.
  std::array<LaneSums, 2> gains_{};
  LaneSums corrections_{};
  Cells cells_;
};

template <int kDigits, bool kHasBase>
void take_pass_with(const PassRequest& request, Replicas& replicas, Noise& noise) {
  BatchPass<kDigits, kHasBase> pass(request, replicas, noise);
  request.landscape.quads.are_shared() ? pass.template take<true>() : pass.template take<false>();
}

}  // namespace

void take_pass_on_target(const PassRequest& request, Replicas& replicas, Noise& noise) {
  const auto take =
      request.landscape.grain == Grain::kCoarse
          ? (request.base.empty() ? take_pass_with<1, false> : take_pass_with<1, true>)
          : (request.base.empty() ? take_pass_with<2, false> : take_pass_with<2, true>);
  take(request, replicas, noise);
}

#endif
}  // namespace spinbound::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spinbound {

HWY_EXPORT(take_pass_on_target);

void take_pass(const PassRequest& request, Replicas& replicas, Noise& noise) {
  assert(replicas.spins.size() == request.landscape.graph.size());
  assert(request.mix.model >= 0 && request.mix.model <= kMostMix);
  HWY_DYNAMIC_DISPATCH(take_pass_on_target)(request, replicas, noise);
}

}  // namespace spinbound
#endif
