// Weitz's tree of self-avoiding walks from one spin, whose root has exactly that spin's marginal.
//
// The whole tree is far too large, so we hold part of it. A leaf that is not yet expanded sends the
// widest message that its neighbours allow, which makes the root's interval its own certificate.
// The tree grows best-first: at the leaves that own the largest share of the root's width.
#pragma once

#include <algorithm>
#include <cstdint>

#include "runtime/run.hpp"
#include "walk/weights.hpp"

namespace spinbound {

template <class Scale>
class WalkTree {
 public:
  WalkTree(const ScaledGraph<Scale>& scaled, PinOrder pins, Run& run)
      : first_(scaled.graph->first.data()),
        links_(scaled.links.data()),
        field_(scaled.field.data()),
        gains_(scaled.gains.data()),
        marks_(std::move(pins)),
        run_(run),
        // Half, because the nodes are copied when their array grows.
        max_nodes_(std::min<std::size_t>(run.max_memory() / run.threads() / sizeof(Node) / 2,
                                         kMaxNodes)) {}

  /// Changes one spin's entry in this tree's copy of the pin order.
  void set_pin(Spin v, std::int32_t code) { marks_[v] = code; }

  void unpin_all(Spin count) { marks_.assign(count, kNeverPinned); }

  /// The odds that start() would begin with, without starting.
  [[nodiscard]] Odds first_look(Spin root, std::int32_t cut) {
    cut_ = cut;
    bool open = false;
    return leaf_odds(root, kNoSpin, open);
  }

  /// Starts a tree of one node, to bound P(root = +1). The spins whose pin code is below `cut` are
  /// pinned in it.
  void start(Spin root, std::int32_t cut) { start(root, cut, Goal::kProbability); }

  /// The same, to bound the surprise of the root having the value in its pin `code`.
  void start_term(Spin root, std::int32_t code, std::int32_t cut) {
    start(root, cut & ~1, (code & 1) != 0 ? Goal::kSurpriseOfPlus : Goal::kSurpriseOfMinus);
  }

  /// Expands the most important leaves, but none whose share of the width is below `floor`. Does
  /// nothing and returns false if there is none, or once the tree has about `node_limit` nodes.
  bool refine(float floor = 0, std::size_t node_limit = kMaxNodes) {
    node_limit_ = std::min(node_limit, max_nodes_);
    if (root_.priority <= floor || halted_ || size_ >= node_limit_) return false;
    const std::uint32_t size_before = size_;
    const float threshold = std::max(floor / root_.priority, kStep);
    const std::int32_t own_mark = marks_[root_spin_];
    const Summary summary = root_.children == 0 ? expand(root_spin_, kNoSpin)
                                                : grow(root_.children, root_spin_, threshold, 0);
    marks_[root_spin_] = own_mark;
    root_.message = summary.odds;
    root_.children = summary.children;
    root_.priority = summary.share * goal_spread();
    return size_ > size_before;
  }

  /// Refines until no leaf owns more than `floor` of the width, or a limit is met.
  void refine_to(float floor, std::size_t node_limit) {
    while (!run_.stopped() && refine(floor, node_limit)) {
    }
  }

  /// Refines until probability() is no wider than `width`.
  Ending refine_probability(double width, std::size_t node_limit) {
    for (double now = probability().width(); now > width; now = probability().width()) {
      if (run_.stopped()) return Ending::kStopped;
      if (root_.priority <= kRoundoff / 1024) return Ending::kExhausted;
      // The last step aims at the width asked for, not far past it.
      const auto floor =
          static_cast<float>(root_.priority * 0.8 * std::pow(std::max(width, 0.0) / now, 1.25));
      if (!refine(floor, node_limit)) return why_stuck();
    }
    return Ending::kReached;
  }

  /// Why the tree can be refined no further.
  [[nodiscard]] Ending why_stuck() const {
    if (run_.stopped()) return Ending::kStopped;
    if (root_.priority <= 0) return Ending::kExhausted;
    return out_of_memory() ? Ending::kOutOfMemory : Ending::kOverBudget;
  }

  /// P(root = +1).
  [[nodiscard]] Interval probability() const { return Scale::probability(root_.message); }
  /// -ln P(root = value), for the value that the goal names.
  [[nodiscard]] Interval surprise() const { return Scale::surprise(oriented()); }
  /// The part of the goal's width that the most important leaf owns; 0 if the tree is complete.
  [[nodiscard]] float priority() const { return root_.priority; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool out_of_memory() const { return size_ >= max_nodes_; }

 private:
  static constexpr std::size_t kMaxNodes = std::size_t{1} << 31;
  /// Bounds the recursion. A leaf this deep keeps its full range.
  static constexpr int kMaxDepth = 2000;
  /// One pass expands every leaf that matters at least this much, next to the first.
  static constexpr float kStep = 1.0F / 32;
  static constexpr std::uint32_t kExpansionsBetweenPolls = 2048;

  /// The quantity whose interval a tree should narrow.
  enum class Goal : std::uint8_t { kProbability, kSurpriseOfPlus, kSurpriseOfMinus };

  /// A node's children lie side by side, after a header node whose `message` is the part of the
  /// parent's odds that can no longer change, whose `priority` is the best of theirs, and whose
  /// `children` is where they end.
  struct Node {
    Odds message;
    float spread;            // The width of the message.
    float priority;          // The part of it that the most important leaf below owns.
    std::uint32_t children;  // The header's index; 0 for a leaf.
    Arc arc;                 // From the parent.
  };

  struct Summary {
    Odds odds;
    float share;  // Of the most important leaf, from 0 to 1.
    std::uint32_t children;
  };

  /// Adds up the children of a node.
  struct Tally {
    Odds odds;
    float best = 0;
    float total = kTiny;

    void add(const Node& child) {
      odds = Scale::join(odds, child.message);
      best = std::max(best, child.priority);
      total += child.spread;
    }

    [[nodiscard]] Summary summary(std::uint32_t header) const {
      return {odds, best < kTiny ? 0 : best / total, header};
    }
  };

  void start(Spin root, std::int32_t cut, Goal goal) {
    root_spin_ = root;
    cut_ = cut;
    goal_ = goal;
    size_ = 1;
    halted_ = false;
    bool open = false;
    root_ = {.message = leaf_odds(root, kNoSpin, open)};
    root_.priority = open ? goal_spread() : 0;
  }

  [[nodiscard]] Odds oriented() const {
    return goal_ == Goal::kSurpriseOfMinus ? swapped(root_.message) : root_.message;
  }

  [[nodiscard]] float goal_spread() const {
    return goal_ == Goal::kProbability ? static_cast<float>(probability().width())
                                       : Scale::surprise_spread(oriented());
  }

  /// The message to v, the last spin of the current walk, from a neighbour that is not free.
  ///
  /// A spin on the walk is marked with the complement of the spin that the walk went to next.
  /// Weitz's rule pins one that closes a cycle to +1 if the closing edge is larger than the opening
  /// one, and otherwise to -1.
  [[nodiscard]] Odds fixed_message(Spin v, const WalkLink& link, std::int32_t mark) const {
    const auto next = static_cast<Spin>(~mark);
    const std::uint32_t closes_as_minus = (v - next) >> 31;
    const std::uint32_t minus = mark < 0 ? closes_as_minus : next & 1;
    return gains_[link.gain ^ minus];
  }

  /// Calls `visit(link, mark, is_free)` for each neighbour of v but `parent`, which may be kNoSpin.
  template <class Visit>
  void for_each_onward(Spin v, Spin parent, const Visit& visit) const {
    const WalkLink* link = links_ + first_[v];
    const WalkLink* const end = links_ + first_[v + 1] - (parent == kNoSpin ? 0 : 1);
    for (; link < end; ++link) {
      // Rows are sorted, so this steps over the parent without a branch.
      const WalkLink& onward = link[link->to >= parent ? 1 : 0];
      const std::int32_t mark = marks_[onward.to];
      visit(onward, mark, mark >= cut_);
    }
  }

  /// `open` is set if v has a free neighbour.
  Odds leaf_odds(Spin v, Spin parent, bool& open) const {
    Odds odds = field_[v];
    for_each_onward(v, parent, [&](const WalkLink& link, std::int32_t mark, bool is_free) {
      const Odds any_message = Scale::lengthen(link.any_message, gains_[link.gain & ~1U][0]);
      odds = Scale::join(odds, choose(is_free, any_message, fixed_message(v, link, mark)));
      open |= is_free;
    });
    return odds;
  }

  /// Gives v a leaf for each free neighbour.
  Summary expand(Spin v, Spin parent) {
    if (++expansions_ % kExpansionsBetweenPolls == 0 && run_.should_stop()) halted_ = true;
    const std::size_t needed = size_ + 2 + first_[v + 1] - first_[v];
    if (needed > nodes_.size()) nodes_.resize(std::max(needed, std::min(2 * needed, max_nodes_)));

    Node* const header = &nodes_[size_];
    Node* last = header + 1;
    Odds fixed = field_[v];
    for_each_onward(v, parent, [&](const WalkLink& link, std::int32_t mark, bool is_free) {
      fixed = Scale::join(fixed, choose(is_free, Scale::kNeutral, fixed_message(v, link, mark)));
      last->arc = static_cast<Arc>(&link - links_);
      last += is_free ? 1 : 0;
    });

    Tally tally{fixed};
    for (Node* leaf = header + 1; leaf < last; ++leaf) {
      const WalkLink& link = links_[leaf->arc];
      marks_[v] = static_cast<std::int32_t>(~link.to);
      bool open = false;
      leaf->message = pass_message<Scale>(gains_, link, leaf_odds(link.to, v, open));
      leaf->spread = Scale::spread(leaf->message);
      leaf->priority = leaf->spread * static_cast<float>(open);
      leaf->children = 0;
      tally.add(*leaf);
    }
    header->message = fixed;
    header->priority = tally.best;
    header->children = static_cast<std::uint32_t>(last - nodes_.data());
    if (header->children >= node_limit_) halted_ = true;
    return tally.summary(std::exchange(size_, header->children));
  }

  /// Expands the leaves below the node of v that matter at least `threshold` times as much as the
  /// most important one.
  Summary grow(std::uint32_t header, Spin v, float threshold, int depth) {
    const std::uint32_t end = nodes_[header].children;
    const float cut = nodes_[header].priority * std::min(threshold, 1.0F);
    Tally tally{nodes_[header].message};
    for (std::uint32_t child = header + 1; child < end; ++child) {
      if (nodes_[child].priority >= cut && !halted_) grow_child(child, v, cut, depth + 1);
      tally.add(nodes_[child]);
    }
    nodes_[header].priority = tally.best;
    return tally.summary(header);
  }

  void grow_child(std::uint32_t child, Spin parent, float cut, int depth) {
    const WalkLink& link = links_[nodes_[child].arc];
    const std::int32_t own_mark = marks_[link.to];
    marks_[parent] = static_cast<std::int32_t>(~link.to);
    const auto update = [&](Summary summary) {
      Node& node = nodes_[child];
      node.message = pass_message<Scale>(gains_, link, summary.odds);
      node.spread = Scale::spread(node.message);
      node.priority = depth < kMaxDepth ? node.spread * summary.share : 0;
      node.children = summary.children;
    };
    const bool fresh = nodes_[child].children == 0;
    if (fresh) update(expand(link.to, parent));
    if (!fresh || nodes_[child].priority >= cut) {
      update(grow(nodes_[child].children, link.to, cut / nodes_[child].priority, depth));
    }
    marks_[link.to] = own_mark;
  }

  /// A leaf that owns less than this of its parent's log odds is lost in rounding.
  static constexpr float kTiny = 1e-20F;

  const Arc* first_;
  const WalkLink* links_;
  const Odds* field_;
  const Odds* gains_;
  PinOrder marks_;  // Each spin's pin code, or its mark while it is on the current walk.
  Run& run_;
  std::size_t max_nodes_;
  std::size_t node_limit_ = 0;
  Buffer<Node> nodes_;
  std::uint32_t size_ = 0;
  std::uint32_t expansions_ = 0;
  bool halted_ = false;
  Node root_{};  // Its `message` holds the odds of the root.
  Spin root_spin_ = 0;
  std::int32_t cut_ = 0;
  Goal goal_ = Goal::kProbability;
};

}  // namespace spinbound
