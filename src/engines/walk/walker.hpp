// One self-avoiding walk, and what the spin at its end sees: which neighbours are free, and what
// the others send. These are the innermost loops, and are written to have no branches.
#pragma once

#include "engines/walk/weights.hpp"

namespace spinbound {

/// That of a square lattice, whose rows are unrolled.
inline constexpr std::uint32_t kUsualDegree = 4;

/// Calls `body(i)` for each i below `count`, with no loop if that is the usual count.
template <std::uint32_t kUsual, class Body>
[[gnu::always_inline]] inline void repeat(std::uint32_t count, const Body& body) {
  if (count == kUsual) [[likely]] {
    [&]<std::uint32_t... kIndex>(std::integer_sequence<std::uint32_t, kIndex...>) {
      (body(kIndex), ...);
    }
    (std::make_integer_sequence<std::uint32_t, kUsual>());
    return;
  }
  for (std::uint32_t i = 0; i < count; ++i) {
    body(i);
    asm("");  // The loop is too short for vectors to pay.
  }
}

/// The base of whatever walks on a ScaledGraph, which must outlive it. It holds the graph's arrays
/// directly, which saves the inner loops a load.
class WalkArrays {
 public:
  [[nodiscard]] std::uint32_t degree(Spin v) const { return first_[v + 1] - first_[v]; }

 protected:
  template <class Scale>
  explicit WalkArrays(const ScaledGraph<Scale>& scaled)
      : first_(scaled.graph->first.data()),
        to_(scaled.graph->to.data()),
        links_(scaled.links.data()),
        field_(scaled.field.data()),
        gains_(scaled.gains.data()),
        keys_(scaled.keys.data()),
        open_leaves_(scaled.open_leaves.empty() ? nullptr : scaled.open_leaves.data()) {}

  const Arc* first_;
  const Spin* to_;
  const WalkLink* links_;
  const Odds* field_;
  const Odds* gains_;
  const std::uint32_t* keys_;
  const OpenLeaf* open_leaves_;  // May be null.
};

template <class Scale>
class Walker : public WalkArrays {
 public:
  using Value = typename Scale::Value;

  Walker(const ScaledGraph<Scale>& scaled, PinOrder pins)
      : WalkArrays(scaled),
        marks(std::move(pins)),
        lookaheads_(scaled.lookaheads.data()),
        beside_walk_(kSided ? scaled.graph->size() : 0, 0) {}

  /// Each spin's pin code or, while it is on the walk, the complement of the key of the edge by
  /// which the walk left it. Whoever calls step() or leaf_message() restores the code.
  PinOrder marks;
  /// The spins whose pin code is below this are pinned.
  std::int32_t pinned_below = 0;

  /// To be told when v joins the walk (+1) and when it leaves (-1).
  void count_on_walk([[maybe_unused]] Spin v, [[maybe_unused]] int change) {
    if constexpr (kSided) {
      for (Arc arc = first_[v], end = first_[v + 1]; arc < end; ++arc)
        beside_walk_[links_[arc].to] += change;
    }
  }

  [[nodiscard]] Spin end_of(Arc arc) const { return links_[arc].to; }

  /// Makes the walk leave v by `arc`.
  const WalkLink& step(Spin v, Arc arc) {
    const WalkLink& link = links_[arc];
    marks[v] = static_cast<std::int32_t>(~edge_key(keys_[link.to], link));
    return link;
  }

  /// What the spin at the end of `link`, with these odds of its own, sends back along it.
  [[nodiscard]] Value pass(const WalkLink& link, Value odds) const {
    return Scale::pass(gains_[link.strength()][0], link.is_negative(), odds);
  }

  /// The odds of v, whatever its free neighbours do. `open` is set if it has any.
  Value leaf_odds(Spin v, Spin parent, bool& open) const {
    Value odds = Scale::known(field_[v]);
    for_each_onward(v, parent, [&](const WalkLink& link, bool is_free, Value fixed) {
      odds = Scale::join(odds, choose(is_free, free_message(link), fixed));
      open |= is_free;
    });
    return odds;
  }

  /// What the far end of `arc` sends to v as a leaf. `open` is set as by leaf_odds().
  Value leaf_message(Spin v, Arc arc, bool& open) {
    const WalkLink& link = links_[arc];
    if constexpr (!kSided) {
      marks[v] = -1;  // On the walk: by which edge it left matters only to other neighbours.
      if (open_leaves_ != nullptr && is_in_the_open(link.to)) {
        open = true;  // Even with no other neighbour, for the digits that the table lacks.
        return Scale::lengthen(open_leaves_[arc].message, gains_[link.strength()][0]);
      }
    }
    step(v, arc);
    return pass(link, leaf_odds(link.to, v, open));
  }

  /// The odds of v without its free neighbours. Calls `note(arc, is_free)` for each neighbour.
  template <class Note>
  Value fixed_odds(Spin v, Spin parent, const Note& note) const {
    Value odds = Scale::known(field_[v]);
    for_each_onward(v, parent, [&](const WalkLink& link, bool is_free, Value fixed) {
      odds = Scale::join(odds, choose(is_free, Scale::known(Scale::kNeutral), fixed));
      note(static_cast<Arc>(&link - links_), is_free);
    });
    return odds;
  }

 private:
  static constexpr bool kSided = std::is_same_v<Scale, SidedScale>;

  /// Whether all neighbours of v are free, but for the one from which the walk came.
  [[nodiscard]] bool is_in_the_open(Spin v) const {
    int fixed = 0;
    const Spin* const row = to_ + first_[v];
    repeat<kUsualDegree>(degree(v),
                         [&](std::uint32_t i) { fixed += marks[row[i]] < pinned_below ? 1 : 0; });
    return fixed == 1;
  }

  /// What the far end of `link` can send, if it is free.
  [[nodiscard]] Value free_message(const WalkLink& link) const {
    const double gain = gains_[link.strength()][0];
    if constexpr (kSided) {
      const Lookahead& ahead = lookaheads_[&link - links_];
      const Odds far = Scale::lengthen(ahead.far_message, gain);
      return {choose(beside_walk_[link.to] == 0, far, Scale::lengthen(link.any_message, gain)),
              ahead.guess};
    } else {
      return Scale::lengthen(link.any_message, gain);
    }
  }

  /// Calls `visit(link, is_free, fixed)` for each neighbour of v but `parent`, which may be
  /// kNoSpin. `fixed` is its message if it is not free.
  template <class Visit>
  void for_each_onward(Spin v, Spin parent, const Visit& visit) const {
    const std::uint32_t own_key = keys_[v];
    const WalkLink* const row = links_ + first_[v];
    repeat<kUsualDegree - 1>(degree(v) - (parent == kNoSpin ? 0 : 1), [&](std::uint32_t i) {
      // Rows are sorted, so this steps over the parent.
      const WalkLink& link = row[i + (row[i].to >= parent ? 1 : 0)];
      const std::int32_t mark = marks[link.to];
      const auto opening = static_cast<std::uint32_t>(~mark);
      const std::uint32_t if_closing = closes_as_minus(opening, edge_key(own_key, link));
      const auto on_walk = static_cast<std::uint32_t>(mark >> 31);  // All bits, or none.
      const std::uint32_t minus = ((if_closing & on_walk) | (opening & ~on_walk)) & 1;
      visit(link, mark >= pinned_below, Scale::known(gains_[link.gain ^ minus]));
    });
  }

  const Lookahead* lookaheads_;
  Buffer<std::int32_t> beside_walk_;  // How many neighbours of each spin are on the walk.
};

}  // namespace spinbound
