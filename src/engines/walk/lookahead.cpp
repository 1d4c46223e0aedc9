#include "engines/walk/lookahead.hpp"

#include "base/runtime/parallel.hpp"
#include "engines/walk/beliefs.hpp"

namespace spinbound {

void set_guesses(ScaledGraph<SidedScale>& scaled, const std::function<double(Spin)>& leans,
                 Run& run) {
  const int threads = run.threads();
  constexpr int kRounds = 16;
  const Graph& graph = *scaled.graph;
  scaled.lookaheads.resize(graph.to.size());
  Buffer<double> belief(graph.size());
  for_each_index(threads, graph.size(), [&](Spin v) {
    belief[v] = std::exp(2 * std::clamp(leans(v), -100.0, 100.0));
    for (const Arc arc : graph.arcs(v)) {
      scaled.lookaheads[arc] = {scaled.links[arc].any_message, 1,
                                graph.arc_between(graph.to[arc], v)};
    }
  });
  Buffer<float> next(graph.to.size());
  for (int round = 0; round < kRounds && !run.should_stop(); ++round) {
    run.count(2 * graph.extent() * kBeliefArcWork);
    for_each_index(threads, graph.to.size(), [&](Arc arc) {
      const WalkLink& link = scaled.links[arc];
      const double cavity =
          belief[link.to] / scaled.lookaheads[scaled.lookaheads[arc].reverse].guess;
      const double gain = scaled.gains[link.strength()][0];
      next[arc] = static_cast<float>(
          SidedScale::pass(gain, link.is_negative(), GuessedOdds{OddsScale::kNeutral, cavity})
              .guess);
    });
    for_each_index(threads, graph.size(), [&](Spin v) {
      belief[v] = scaled.field[v][0];
      for (const Arc arc : graph.arcs(v)) belief[v] *= scaled.lookaheads[arc].guess = next[arc];
    });
  }
}

void assume_pins(ScaledGraph<SidedScale>& scaled, const PinOrder& pins, std::int32_t lowest,
                 std::int32_t highest, int threads) {
  const Graph& graph = *scaled.graph;
  // Gives `store(arc, message)` what each spin sends back, if its free neighbours send `if_free`.
  const auto tabulate = [&](const auto& if_free, const auto& store) {
    const auto incoming = [&](const WalkLink& link) {
      const Odds if_pinned = scaled.gains[link.gain ^ (pin_value(pins[link.to]) < 0 ? 1 : 0)];
      const Odds free = if_free(link);
      if (pins[link.to] < lowest) return if_pinned;
      return pins[link.to] < highest ? (if_pinned > free ? if_pinned : free) : free;
    };
    for_pieces(threads, graph.size(), 1024, [&](Piece piece) {
      for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
        Odds odds = scaled.field[v];
        for (const Arc arc : graph.arcs(v)) odds *= incoming(scaled.links[arc]);
        for (const Arc arc : graph.arcs(v)) {
          const WalkLink& link = scaled.links[arc];
          const Odds others = OddsScale::without(odds, incoming(link));
          store(scaled.lookaheads[arc].reverse,
                shorten(
                    OddsScale::pass(scaled.gains[link.strength()][0], link.is_negative(), others)));
        }
      }
    });
  };
  tabulate(
      [&](const WalkLink& link) { return scaled.gains[link.strength()][0] * OddsScale::kNeutral; },
      [&](Arc arc, ShortOdds message) { scaled.links[arc].any_message = message; });
  tabulate([&](const WalkLink& link) { return OddsScale::lengthen(link.any_message, 0); },
           [&](Arc arc, ShortOdds message) { scaled.lookaheads[arc].far_message = message; });
}

}  // namespace spinbound
