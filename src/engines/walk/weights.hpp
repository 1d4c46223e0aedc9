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

/// Orders the edges at one spin, by the key of the spin at their other end. That key is even, so no
/// two edges tie.
inline std::uint32_t edge_key(std::uint32_t spin_key, const WalkLink& link) {
  return spin_key ^ (-(link.gain & 1) >> 1);
}

/// Weitz's rule pins a spin that closes a cycle to +1 if the closing edge is larger than the edge
/// that opened the cycle, and otherwise to -1. Returns 0 or 1.
inline std::uint32_t closes_as_minus(std::uint32_t opening_key, std::uint32_t closing_key) {
  return (closing_key - opening_key) >> 31;
}

/// A set of spins in one word, as in Bloom (1970). Two sets whose words share no bit share no spin.
using SpinFilter = std::uint64_t;

/// Knuth's multiplicative hash, which seldom gives one bit to spins that are near on a lattice.
inline SpinFilter filter_of(Spin v) { return SpinFilter{1} << (v * 0x9E3779B1U >> 26); }

/// The far end of a link, as a leaf.
struct OpenLeaf {
  ShortOdds message;  ///< It holds if none of the leaf's other neighbours is pinned or on the walk.
  SpinFilter beyond;  ///< Those neighbours.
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
  Buffer<OpenLeaf> open_leaves;  ///< For each link, if not empty. Not with SidedScale.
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
