#include "methods/cutset/pin_order.hpp"

#include <bit>

#include "runtime/counting_sort.hpp"
#include "walk/pilot.hpp"

namespace spinbound {

PinOrder order_by_belief(const Buffer<float>& beliefs, int threads) {
  // The leading bits of a float: 128 levels for each doubling.
  constexpr float kLeast = 0.0625F;
  const auto level_of = [&](std::size_t v) {
    const auto bits = std::bit_cast<std::uint32_t>(std::min(std::abs(beliefs[v]), 3e3F) + kLeast);
    return kSortLevels - 1 - ((bits - std::bit_cast<std::uint32_t>(kLeast)) >> 16);
  };
  PinOrder order(beliefs.size());
  rank_by_level(threads, beliefs.size(), level_of, [&](std::size_t v, std::uint32_t rank) {
    order[v] = pin_code(rank, beliefs[v] < 0 ? -1 : 1);
  });
  return order;
}

PinOrder order_by_pilot(const Buffer<float>& beliefs, const WalkGraph& walk,
                        const CutsetLevel& level, Run& run) {
  PinOrder order = order_by_belief(beliefs, run.threads());
  Buffer<float> merit(beliefs.size());
  for (int round = 0; round < level.pilot_rounds && !run.stopped(); ++round) {
    // Only spins that are sure to come early are pinned, so that the trial favours no later place.
    const double pinned = (level.pilot_pinned + 0.05 * round) * static_cast<double>(beliefs.size());
    const Buffer<float> worst =
        pilot_terms(walk, order, static_cast<std::uint32_t>(pinned), level.pilot_nodes, run);
    for_each_index(run.threads(), beliefs.size(), [&](Spin v) {
      const float as_field = std::max(0.0F, 2 - std::log(worst[v] + 1e-30F) / 2);
      const float now = std::lerp(std::abs(beliefs[v]), as_field, level.pilot_trust);
      merit[v] = std::copysign(round == 0 ? now : (std::abs(merit[v]) + now) / 2, beliefs[v]);
    });
    order = order_by_belief(merit, run.threads());
  }
  return order;
}

}  // namespace spinbound
