#include "solve/pin_order.hpp"

#include <array>
#include <bit>

#include "runtime/parallel.hpp"
#include "solve/beliefs.hpp"
#include "walk/pilot.hpp"

namespace spinbound {
namespace {

/// Ranks the spins by the size of `field`, largest first, and gives each the value of its sign.
/// It is a counting sort on the leading bits of a float: 128 levels for each doubling.
PinOrder order_by_size(const Buffer<float>& field, int threads) {
  constexpr std::uint32_t kLevels = 128 * 16;
  constexpr float kLeast = 0.0625F;
  const auto level_of = [&](std::size_t v) {
    const auto bits = std::bit_cast<std::uint32_t>(std::min(std::abs(field[v]), 3e3F) + kLeast);
    return kLevels - 1 - ((bits - std::bit_cast<std::uint32_t>(kLeast)) >> 16);
  };
  constexpr std::size_t kGrain = 2 * kLightGrain;
  std::vector<std::array<std::uint32_t, kLevels>> next(field.size() / kGrain + 1);
  for_pieces(threads, field.size(), kGrain, [&](Piece piece) {
    for (std::size_t v = piece.begin; v < piece.end; ++v) ++next[v / kGrain][level_of(v)];
  });
  std::uint32_t total = 0;
  for (std::uint32_t level = 0; level < kLevels; ++level) {
    for (auto& counts : next) total += std::exchange(counts[level], total);
  }
  PinOrder order(field.size());
  for_pieces(threads, field.size(), kGrain, [&](Piece piece) {
    for (std::size_t v = piece.begin; v < piece.end; ++v) {
      order[v] = pin_code(next[v / kGrain][level_of(v)]++, field[v] < 0 ? -1 : 1);
    }
  });
  return order;
}

}  // namespace

PinOrder choose_pin_order(const Graph& graph, LazyWalkGraph& walk, int belief_rounds,
                          std::size_t pilot_nodes, Run& run) {
  Buffer<float> field = guess_fields(graph, belief_rounds, run);
  PinOrder order = order_by_size(field, run.threads());
  if (pilot_nodes == 0) return order;

  // The trial pins only spins that are sure to come early, so that it favours no later place.
  const Buffer<float> widths =
      pilot_widths(walk.get(), order, graph.size() / 10 * 3, pilot_nodes, run);
  for_each_index(run.threads(), graph.size(), [&](Spin v) {
    const float as_field = std::max(0.0F, 2 - std::log(widths[v] + 1e-30F) / 2);
    field[v] = std::copysign((std::abs(field[v]) + as_field) / 2, field[v]);
  });
  return order_by_size(field, run.threads());
}

}  // namespace spinbound
