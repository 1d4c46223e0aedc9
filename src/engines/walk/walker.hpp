// One self-avoiding walk, and what the spin at its end sees: which neighbours are free, and what
// the others send. These are the innermost loops, and are written to have no branches.
#pragma once

#include "engines/walk/weights.hpp"

namespace spinbound {

template <class Scale>
class Walker {
 public:
  using Value = typename Scale::Value;

  Walker(const ScaledGraph<Scale>& scaled, PinOrder pins)
      : marks(std::move(pins)),
        first_(scaled.graph->first.data()),
        links_(scaled.links.data()),
        field_(scaled.field.data()),
        gains_(scaled.gains.data()),
        keys_(scaled.keys.data()),
        to_(scaled.graph->to.data()),
        open_leaves_(scaled.open_leaves.empty() ? nullptr : scaled.open_leaves.data()),
        lookaheads_(scaled.lookaheads.data()),
        beside_walk_(kSided ? scaled.graph->size() : 0, 0) {}

  /// Each spin's pin code or, while it is on the walk, the complement of the key of the edge by
  /// which the walk left it. Whoever calls step() restores the code.
  PinOrder marks;
  /// The spins whose pin code is below this are pinned.
  std::int32_t pinned_below = 0;

  [[nodiscard]] std::uint32_t degree(Spin v) const { return first_[v + 1] - first_[v]; }

  /// To be told when v joins the walk (+1) and when it leaves (-1).
  void count_on_walk([[maybe_unused]] Spin v, [[maybe_unused]] int change) {
    if constexpr (kSided) {
      for (Arc arc = first_[v], end = first_[v + 1]; arc < end; ++arc)
        beside_walk_[links_[arc].to] += change;
    }
  }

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

  /// What the far end of `link` sends to v as a leaf. `open` is set as by leaf_odds().
  Value leaf_message(Spin v, const WalkLink& link, bool& open) const {
    if constexpr (!kSided) {
      if (open_leaves_ != nullptr && is_in_the_open(link.to)) {
        open = degree(link.to) > 1;
        return open_leaves_[&link - links_];
      }
    }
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
    for (const Spin *u = to_ + first_[v], *end = to_ + first_[v + 1]; u < end; ++u) {
      fixed += marks[*u] < pinned_below ? 1 : 0;
      asm("" : "+r"(fixed));  // The loop is too short for vectors to pay.
    }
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

  /// Orders the edges at one spin, by the key of the spin at their other end. That key is even, so
  /// no two edges tie.
  static std::uint32_t edge_key(std::uint32_t spin_key, const WalkLink& link) {
    return spin_key ^ (-(link.gain & 1) >> 1);
  }

  /// Calls `visit(link, is_free, fixed)` for each neighbour of v but `parent`, which may be
  /// kNoSpin. `fixed` is its message if it is not free. Weitz's rule pins a neighbour that closes a
  /// cycle to +1 if the closing edge is larger than the edge that opened the cycle, and otherwise
  /// to -1.
  template <class Visit>
  void for_each_onward(Spin v, Spin parent, const Visit& visit) const {
    const std::uint32_t own_key = keys_[v];
    const WalkLink* const end = links_ + first_[v + 1] - (parent == kNoSpin ? 0 : 1);
    for (const WalkLink* slot = links_ + first_[v]; slot < end; ++slot) {
      // Rows are sorted, so this steps over the parent.
      const WalkLink& link = slot[slot->to >= parent ? 1 : 0];
      const std::int32_t mark = marks[link.to];
      const auto opening = static_cast<std::uint32_t>(~mark);
      const std::uint32_t closes_as_minus = (edge_key(own_key, link) - opening) >> 31;
      const std::uint32_t minus = mark < 0 ? closes_as_minus : opening & 1;
      visit(link, mark >= pinned_below, Scale::known(gains_[link.gain ^ minus]));
    }
  }

  const Arc* first_;
  const WalkLink* links_;
  const Odds* field_;
  const Odds* gains_;
  const std::uint32_t* keys_;
  const Spin* to_;
  const Odds* open_leaves_;  // May be null.
  const Lookahead* lookaheads_;
  Buffer<std::int32_t> beside_walk_;  // How many neighbours of each spin are on the walk.
};

}  // namespace spinbound
