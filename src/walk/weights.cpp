#include "walk/weights.hpp"

#include <atomic>

#include "runtime/parallel.hpp"

namespace spinbound {
namespace {

/// Rounds upward. Only log odds can be too large for a float, and Scale::lengthen mends those.
ShortOdds shorten(Odds odds) {
  const auto above = [](double x) {
    if (x > 1e38) return std::numeric_limits<float>::infinity();
    return static_cast<float>(std::max(x + std::abs(x) * 0x1p-23 + 1e-44, -1e38));
  };
  return ShortOdds{above(odds[0]), above(odds[1])};
}

template <class Scale>
void set_gains(ScaledGraph<Scale>& scaled, int threads) {
  const Graph& graph = *scaled.graph;
  // Pages of the array that no gain reaches are never touched, and take no memory.
  scaled.gains.resize(2 * graph.to.size() + 2);
  std::atomic<std::uint32_t> used = 0;
  for_pieces(threads, graph.to.size(), kLightGrain, [&](Piece piece) {
    const auto is_new = [&](std::size_t arc) {
      return arc == piece.begin ||
             std::abs(graph.coupling[arc]) != std::abs(graph.coupling[arc - 1]);
    };
    std::uint32_t count = 0;
    for (std::size_t arc = piece.begin; arc < piece.end; ++arc) count += is_new(arc) ? 1 : 0;
    std::uint32_t pair = used.fetch_add(count) - 1;
    for (std::size_t arc = piece.begin; arc < piece.end; ++arc) {
      if (is_new(arc)) {
        const Odds gain = Scale::of_field(std::abs(graph.coupling[arc]));
        scaled.gains[2 * ++pair] = gain;
        scaled.gains[2 * pair + 1] = swapped(gain);
      }
      scaled.links[arc].to = graph.to[arc];
      scaled.links[arc].gain = 2 * pair + (graph.coupling[arc] < 0 ? 1 : 0);
    }
  });
}

template <class Scale>
ScaledGraph<Scale> scale_graph(const Graph& graph, int threads) {
  ScaledGraph<Scale> scaled{
      &graph, Buffer<Odds>(graph.size()), Buffer<WalkLink>(graph.to.size()), {}};
  set_gains(scaled, threads);
  const auto full_range = [&](Arc arc) {
    const double strength = scaled.gains[scaled.links[arc].gain & ~1U][0];
    return Odds{strength, strength};
  };

  Buffer<Odds> widest(graph.size());
  for_each_index(threads, graph.size(), [&](Spin v) {
    Odds odds = scaled.field[v] =
        Scale::padded_field(graph.field[v], graph.pull(v), graph.degree(v));
    for (const Arc arc : graph.arcs(v)) odds = Scale::join(odds, full_range(arc));
    widest[v] = odds;
  });
  for_each_index(threads, graph.to.size(), [&](Arc arc) {
    WalkLink& link = scaled.links[arc];
    const Odds odds = Scale::without(widest[link.to], full_range(arc));
    link.any_message = shorten(pass_message<Scale>(scaled.gains.data(), link, odds));
  });
  return scaled;
}

}  // namespace

WalkGraph make_walk_graph(const Graph& graph, int threads) {
  const auto too_strong =
      sum_each_index<std::size_t>(threads, graph.size(), [&](std::size_t& count, Spin v) {
        count += std::abs(graph.field[v]) + graph.pull(v) > OddsScale::kMaxStrength ? 1 : 0;
        for (const Arc arc : graph.arcs(v)) {
          count += std::abs(graph.coupling[arc]) > OddsScale::kMaxCoupling ? 1 : 0;
        }
      });
  if (too_strong > 0) return scale_graph<LogOddsScale>(graph, threads);
  return scale_graph<OddsScale>(graph, threads);
}

}  // namespace spinbound
