#include "walk/weights.hpp"

#include "runtime/parallel.hpp"

namespace spinbound {
namespace {

/// Rounds upward. Only log odds can be too large for a float, and Scale::lengthen mends those.
ShortOdds shorten(Odds odds) {
  const Odds size = odds < 0 ? -odds : odds;
  Odds above = odds + (size * 0x1p-23 + 1e-44);
  above = above > -1e38 ? above : Odds{-1e38, -1e38};
  above = above < 1e38 ? above : Odds{kInfinity, kInfinity};
  return __builtin_convertvector(above, ShortOdds);
}

template <class Scale>
void set_gains(ScaledGraph<Scale>& scaled, int threads) {
  const Graph& graph = *scaled.graph;
  const auto is_new = [&](std::size_t arc) {
    return arc == 0 || std::abs(graph.coupling[arc]) != std::abs(graph.coupling[arc - 1]);
  };
  const Buffer<Arc> changes = indices_where(threads, graph.to.size(), is_new);
  scaled.gains.resize(2 * changes.size());
  for_pieces(threads, graph.to.size(), kLightGrain, [&](Piece piece) {
    const auto before = std::lower_bound(changes.begin(), changes.end(), piece.begin);
    auto pair = static_cast<std::uint32_t>(before - changes.begin() - 1);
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
ScaledGraph<Scale> scale_graph(const Graph& graph, int threads, std::span<const double> doubt) {
  ScaledGraph<Scale> scaled{
      &graph, Buffer<Odds>(graph.size()), Buffer<WalkLink>(graph.to.size()), {}};
  set_gains(scaled, threads);
  const auto full_range = [&](Arc arc) {
    const double strength = scaled.gains[scaled.links[arc].gain & ~1U][0];
    return Odds{strength, strength};
  };

  const auto own_odds = [&](Spin v) {
    if (doubt.empty() || doubt[v] == 0) {
      return Scale::padded_field(graph.field[v], graph.pull(v), graph.degree(v));
    }
    const Interval field = Interval::around(graph.field[v], doubt[v]);
    return Odds{Scale::padded_field(field.hi, graph.pull(v), graph.degree(v))[0],
                Scale::padded_field(field.lo, graph.pull(v), graph.degree(v))[1]};
  };

  // Each spin's odds with all its neighbours free are held in `field` for a moment.
  for_each_index(threads, graph.size(), [&](Spin v) {
    Odds odds = own_odds(v);
    for (const Arc arc : graph.arcs(v)) odds = Scale::join(odds, full_range(arc));
    scaled.field[v] = odds;
  });
  for_each_index(threads, graph.to.size(), [&](Arc arc) {
    WalkLink& link = scaled.links[arc];
    const Odds odds = Scale::without(scaled.field[link.to], full_range(arc));
    link.any_message = shorten(pass_message<Scale>(scaled.gains.data(), link, odds));
  });
  for_each_index(threads, graph.size(), [&](Spin v) { scaled.field[v] = own_odds(v); });
  return scaled;
}

}  // namespace

WalkGraph make_walk_graph(const Graph& graph, int threads, std::span<const double> doubt) {
  const auto too_strong =
      sum_each_index<std::size_t>(threads, graph.size(), [&](std::size_t& count, Spin v) {
        count +=
            graph.strength(v) + (doubt.empty() ? 0 : doubt[v]) > OddsScale::kMaxStrength ? 1 : 0;
        for (const Arc arc : graph.arcs(v)) {
          count += std::abs(graph.coupling[arc]) > OddsScale::kMaxCoupling ? 1 : 0;
        }
      });
  if (too_strong > 0) return scale_graph<LogOddsScale>(graph, threads, doubt);
  return scale_graph<OddsScale>(graph, threads, doubt);
}

}  // namespace spinbound
