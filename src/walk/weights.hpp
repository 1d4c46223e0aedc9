// A graph's fields and couplings, converted once to the scale on which its walk trees work.
#pragma once

#include <optional>
#include <variant>

#include "model/graph.hpp"
#include "walk/scales.hpp"

namespace spinbound {

/// One direction of an edge, as the spin that it leaves sees it.
struct WalkLink {
  Spin to;
  /// Where `gains` has the message of `to` pinned to +1. Odd for a negative coupling.
  std::uint32_t gain;
  /// The message that `to` sends back when it is free, whatever its other neighbours do. It holds
  /// on every walk, so each leaf looks one step further for the price of a load.
  ShortOdds any_message;
};

template <class Scale>
struct ScaledGraph {
  const Graph* graph;
  Buffer<Odds> field;
  Buffer<WalkLink> links;
  /// In pairs: the odds that a field |J| gives, then -|J|. Equal couplings mostly share a pair.
  Buffer<Odds> gains;
};

/// What the spin at the end of `link`, with these odds of its own, sends back along it.
template <class Scale>
Odds pass_message(const Odds* gains, const WalkLink& link, Odds odds) {
  const Odds message = Scale::message(gains[link.gain & ~1U][0], odds);
  return choose((link.gain & 1) != 0, swapped(message), message);
}

using WalkGraph = std::variant<ScaledGraph<OddsScale>, ScaledGraph<LogOddsScale>>;

/// Uses odds wherever they cannot overflow. `graph` must outlive the result, and its rows
/// must be sorted. With `doubt`, each field is known only to within that much.
WalkGraph make_walk_graph(const Graph& graph, int threads, std::span<const double> doubt = {});

/// Makes the walk graph on first use. It is the largest array of a run, so the later the better.
class LazyWalkGraph {
 public:
  LazyWalkGraph(const Graph& graph, int threads) : graph_(graph), threads_(threads) {}

  const WalkGraph& get() {
    return made_ ? *made_ : made_.emplace(make_walk_graph(graph_, threads_));
  }
  /// To be called when the graph has changed.
  void reset() { made_.reset(); }

 private:
  const Graph& graph_;
  int threads_;
  std::optional<WalkGraph> made_;
};

/// Who is pinned, for every tree at once: 2 * rank, plus 1 if the spin's value is +1. A tree sees
/// the spins below some rank as pinned and the others as free.
using PinOrder = Buffer<std::int32_t>;

inline constexpr std::int32_t kNeverPinned = std::numeric_limits<std::int32_t>::max();

inline std::int32_t pin_code(std::uint32_t rank, int value) {
  return static_cast<std::int32_t>(2 * rank + (value > 0 ? 1 : 0));
}

inline std::int8_t pin_value(std::int32_t code) { return (code & 1) != 0 ? 1 : -1; }

}  // namespace spinbound
