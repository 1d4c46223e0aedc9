// A graph's fields and couplings, converted once to the scale on which its walk trees work.
#pragma once

#include <variant>

#include "base/runtime/run.hpp"
#include "engines/walk/sided.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Of looking at a neighbour, in a walk tree. Whole, so that sums are exact.
inline constexpr int kTreeLinkWork = 7;
/// Of preparing an arc for walks.
inline constexpr double kWalkArcWork = 16;
/// The most that a WalkGraph and its beliefs take for each arc.
inline constexpr double kWalkArcBytes = 72;

/// One direction of an edge, as the spin that it leaves sees it.
struct WalkLink {
  Spin to;
  /// Where `gains` has the message of `to` pinned to +1. Odd for a negative coupling.
  std::uint32_t gain;
  /// The message that `to` sends back when it is free, whatever its other neighbours do. It holds
  /// on every walk, so each leaf looks one step further for the price of a load.
  ShortOdds any_message;

  [[nodiscard]] bool is_negative() const { return (gain & 1) != 0; }
  /// Where `gains` has the odds of the coupling's size.
  [[nodiscard]] std::uint32_t strength() const { return gain & ~1U; }
};

struct Lookahead {
  /// Like any_message, but one step further. It holds if no other neighbour of `to` is on the walk.
  ShortOdds far_message;
  float guess;  ///< Belief propagation's message.
  Arc reverse;
};

template <class Scale>
struct ScaledGraph {
  const Graph* graph;
  Buffer<Odds> field;
  Buffer<WalkLink> links;
  /// In pairs: the odds that a field |J| gives, then -|J|. Equal couplings mostly share a pair.
  Buffer<Odds> gains;
  /// Twice each spin's rank by belief. Weitz's rule holds for any order of the edges, but in this
  /// one a spin mostly closes a cycle in the way that it leans already. That keeps it insensitive,
  /// and halves the deep trees.
  Buffer<std::uint32_t> keys;
  /// For each link, if not empty: the message of a leaf none of whose other neighbours is pinned or
  /// on the walk. Not with SidedScale.
  Buffer<Odds> open_leaves;
  Buffer<Lookahead> lookaheads;  ///< For each link, with SidedScale only.
};

using WalkGraph =
    std::variant<ScaledGraph<OddsScale>, ScaledGraph<SidedScale>, ScaledGraph<LogOddsScale>>;

struct WalkHints {
  std::span<const float> beliefs = {};  ///< Effective fields; by default the fields themselves.
  bool sided = false;
  std::span<const double> field_radius = {};  ///< Each field is known only to within this much.
};

/// Uses odds wherever they cannot overflow. `graph` must outlive the result, and its rows must be
/// sorted.
WalkGraph make_walk_graph(const Graph& graph, Run& run, const WalkHints& hints = {});

/// Fills in `open_leaves`, which pays if the trees are many and have no pins.
void tabulate_open_leaves(WalkGraph& graph, Run& run);

/// A forecast of the work of one node of a tree. Walks are drawn to hubs, where a leaf is costly.
double work_per_node(const Graph& graph, const Run& run);

/// Who is pinned, for every tree at once: 2 * rank, plus 1 if the spin's value is +1. A tree sees
/// the spins below some rank as pinned and the others as free.
using PinOrder = Buffer<std::int32_t>;

inline constexpr std::int32_t kNeverPinned = std::numeric_limits<std::int32_t>::max();

inline std::int32_t pin_code(std::uint32_t rank, int value) {
  return static_cast<std::int32_t>(2 * rank + (value > 0 ? 1 : 0));
}

inline std::int8_t pin_value(std::int32_t code) {
  return static_cast<std::int8_t>(2 * (code & 1) - 1);
}

}  // namespace spinbound
