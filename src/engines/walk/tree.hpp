// Weitz's tree of self-avoiding walks from one spin, whose root has exactly that spin's marginal.
//
// The whole tree is far too large, so we hold part of it. A leaf that is not yet expanded sends the
// widest message that its neighbours allow, which makes the root's interval its own certificate.
// The tree grows best-first: at the leaves that own the largest share of the root's width.
// See Weitz, "Counting independent sets up to the tree threshold" (2006).
#pragma once

#include <algorithm>
#include <cstdint>

#include "base/runtime/run.hpp"
#include "engines/walk/tuning.hpp"
#include "engines/walk/walker.hpp"

namespace spinbound {

/// A pass expands the leaves within this of the first.
inline constexpr float kExpansionStep = 1.0F / 32;
/// Keeps a share defined where all the widths are lost in rounding.
inline constexpr float kTinySpread = 1e-20F;

template <class Scale>
class WalkTree {
 public:
  WalkTree(const ScaledGraph<Scale>& scaled, PinOrder pins, Run& run)
      : walker_(scaled, std::move(pins)),
        run_(run),
        tuning_(run.tuning<WalkTuning>()),
        next_poll_(tuning_.links_between_polls) {
    share_memory_among(run.memory_shares());
  }
  WalkTree(const WalkTree&) = delete;
  WalkTree& operator=(const WalkTree&) = delete;
  ~WalkTree() { count_work(); }

  /// Of all the trees that this object has held, in the units of Run::work.
  [[nodiscard]] double work() const {
    return static_cast<double>((earlier_nodes_ + size()) * tuning_.node_work +
                               links_ * kTreeLinkWork + other_work_);
  }
  /// For work that was done with walker().
  void add_work(double work) { other_work_ += static_cast<std::size_t>(work); }
  /// Tells the run of the work since the last call.
  void count_work() {
    run_.count(work() - counted_);
    counted_ = work();
  }

  [[nodiscard]] Walker<Scale>& walker() { return walker_; }

  void share_memory_among(int trees) {
    // Half, because the nodes are copied when their array grows.
    max_nodes_ = std::min<std::size_t>(run_.max_memory() / trees / sizeof(Node) / 2, kMaxNodes);
  }

  /// Changes one spin's entry in this tree's copy of the pin order.
  void set_pin(Spin v, std::int32_t code) { walker_.marks[v] = code; }
  void unpin_all(Spin count) { walker_.marks.assign(count, kNeverPinned); }

  /// The odds that start() would begin with, without starting.
  [[nodiscard]] Odds first_look(Spin root, std::int32_t pinned_below) {
    walker_.pinned_below = pinned_below;
    links_ += walker_.degree(root);
    bool open = false;
    return Scale::bounds(walker_.leaf_odds(root, kNoSpin, open));
  }

  /// Starts a tree of one node, to bound P(root = +1). The spins whose pin code is below
  /// `pinned_below` are pinned in it.
  void start(Spin root, std::int32_t pinned_below) {
    start(root, pinned_below, Goal::kProbability);
  }

  /// The same, to bound -ln P(root has the value in its pin `code`).
  void start_term(Spin root, std::int32_t code, std::int32_t pinned_below) {
    start(root, pinned_below & ~1,
          pin_value(code) > 0 ? Goal::kNegLogOfPlus : Goal::kNegLogOfMinus);
  }

  /// Expands the most important leaves, but none whose share of the width is below `floor`. Does
  /// nothing and returns false if there is none, or once the tree has about `node_limit` nodes.
  bool refine(float floor = 0, std::size_t node_limit = kMaxNodes) {
    node_limit_ = node_limit;
    if (priority() <= floor || halted_ || out_of_memory() || size() >= node_limit_) return false;
    const std::uint32_t size_before = size_;
    const Weight threshold =
        Scale::weight(std::max(floor, priority() * kExpansionStep)) / root_.priority;
    const std::int32_t own_mark = walker_.marks[root_spin_];
    walker_.count_on_walk(root_spin_, 1);
    const Summary summary = root_.children == 0 ? expand(root_spin_, kNoSpin)
                                                : grow(root_.children, root_spin_, threshold, 0);
    walker_.count_on_walk(root_spin_, -1);
    walker_.marks[root_spin_] = own_mark;
    root_.message = summary.odds;
    root_.children = summary.children;
    root_.priority = summary.share * goal_spread();
    return size_ > size_before;
  }

  /// Refines until no leaf owns more than `floor` of the width, or a limit is met. The tree cannot
  /// be refined further afterwards.
  void refine_to(float floor, std::size_t node_limit) {
    do {
      // What the last pass over a large tree adds is not needed again, and is quickest to forget.
      forgetful_ = size_ > tuning_.nodes_in_cache && priority() * kExpansionStep <= floor;
    } while (!run_.stopped() && refine(floor, node_limit) && !forgetful_);
    if (forgetful_) root_.priority = larger(root_.priority, Scale::weight(floor));
  }

  /// Refines until probability() is no wider than `width`.
  Ending refine_probability(double width, std::size_t node_limit) {
    for (double now = probability().width(); now > width; now = probability().width()) {
      if (run_.stopped()) return Ending::kStopped;
      if (priority() <= kRoundoff / 1024) return too_deep_ ? Ending::kTooDeep : Ending::kRounding;
      // The last step aims at the width asked for, not far past it.
      const double share = std::max(width, 0.0) / now;
      const double aim = 0.8 * share * std::sqrt(std::sqrt(share));
      if (!refine(static_cast<float>(priority() * aim), node_limit)) return why_stuck();
    }
    return Ending::kReached;
  }

  /// Why the tree can be refined no further.
  [[nodiscard]] Ending why_stuck() const {
    if (run_.stopped()) return Ending::kStopped;
    if (out_of_memory()) return Ending::kOutOfMemory;
    if (priority() > 0 && size_ >= node_limit_) return Ending::kOverBudget;
    return too_deep_ ? Ending::kTooDeep : Ending::kRounding;
  }

  /// P(root = +1).
  [[nodiscard]] Interval probability() const {
    return Scale::probability(Scale::bounds(root_.message));
  }
  /// Half the log odds of that.
  [[nodiscard]] Interval field() const { return Scale::field(Scale::bounds(root_.message)); }
  /// -ln P(root = value), for the value that the goal names.
  [[nodiscard]] Interval neg_log_probability() const {
    const Odds odds = Scale::bounds(root_.message);
    return Scale::neg_log_probability(wants_plus() ? odds : swapped(odds));
  }
  /// A guess at the goal's quantity; NaN if the scale carries none.
  [[nodiscard]] double guess() const {
    return goal_ == Goal::kProbability ? Scale::guess_plus(root_.message)
                                       : Scale::guess_neg_log(root_.message, wants_plus());
  }
  /// The part of the goal's width that the most important leaf owns; 0 if the tree is complete.
  [[nodiscard]] float priority() const { return peak(root_.priority); }
  [[nodiscard]] std::size_t size() const { return size_ + forgotten_; }
  [[nodiscard]] bool out_of_memory() const { return size_ >= max_nodes_; }
  /// Whether a leaf that matters was left at the greatest depth, with its full range.
  [[nodiscard]] bool is_too_deep() const { return too_deep_; }

 private:
  using Value = typename Scale::Value;
  using Weight = typename Scale::Weight;

  static constexpr std::size_t kMaxNodes = std::size_t{1} << 31;
  /// The most that are added to the array at once. A last expansion seldom needs more.
  static constexpr std::size_t kSpareNodes = 65536;

  /// The quantity whose interval a tree should tighten.
  enum class Goal : std::uint8_t { kProbability, kNegLogOfPlus, kNegLogOfMinus };

  /// A node's children lie side by side, after a header node whose `message` is the part of the
  /// parent's odds that can no longer change, whose `priority` is the best of theirs, and whose
  /// `children` is where they end.
  struct Node {
    Value message;
    Weight spread;           // The width of the message.
    Weight priority;         // The part of it that the most important leaf below owns.
    std::uint32_t children;  // The header's index; 0 for a leaf.
    Arc arc;                 // From the parent.
  };

  struct Summary {
    Value odds;
    Weight share;  // Of the most important leaf, from 0 to 1.
    std::uint32_t children;
  };

  /// Adds up the children of a node.
  struct Tally {
    Value odds;
    Weight best = Scale::weight(0);
    Weight total = Scale::weight(kTinySpread);

    void add(const Node& child) {
      odds = Scale::join(odds, child.message);
      best = larger(best, child.priority);
      total = total + child.spread;
    }

    [[nodiscard]] Summary summary(std::uint32_t header) const {
      return {odds, best / total, header};
    }
  };

  [[gnu::flatten]] void start(Spin root, std::int32_t pinned_below, Goal goal) {
    root_spin_ = root;
    walker_.pinned_below = pinned_below;
    goal_ = goal;
    earlier_nodes_ += size();
    too_deep_ = false;
    size_ = 1;
    forgotten_ = 0;
    forgetful_ = false;
    halted_ = false;
    look_around(root);
    bool open = false;
    root_ = {.message = walker_.leaf_odds(root, kNoSpin, open)};
    root_.priority = open ? goal_spread() : Scale::weight(0);
  }

  [[nodiscard]] bool wants_plus() const { return goal_ != Goal::kNegLogOfMinus; }

  [[nodiscard]] Weight goal_spread() const {
    return goal_ == Goal::kProbability ? Scale::probability_spread(root_.message)
                                       : Scale::neg_log_spread(root_.message, wants_plus());
  }

  /// Copying or clearing a large array at once would keep a stopped run waiting.
  [[gnu::noinline]] void make_room(std::size_t needed) {
    const auto within_memory = [&](std::size_t count) {
      return std::max(needed, std::min(count, max_nodes_ + kSpareNodes));
    };
    if (needed > nodes_.capacity()) nodes_.reserve(within_memory(16 * needed));
    nodes_.resize(
        std::min(nodes_.capacity(), within_memory(needed + std::min(needed, kSpareNodes))));
  }

  /// Counts a look at each neighbour of v, and now and then asks whether to stop.
  void look_around(Spin v) {
    if ((links_ += walker_.degree(v)) <= next_poll_) return;
    next_poll_ = links_ + tuning_.links_between_polls;
    if (run_.should_stop()) halted_ = true;
  }

  /// Gives v a leaf for each free neighbour. Inlined, it would swell each frame of the recursion.
  [[gnu::flatten, gnu::noinline]] Summary expand(Spin v, Spin parent) {
    look_around(v);
    const std::size_t needed = size_ + 2 + walker_.degree(v);
    if (needed > nodes_.size()) make_room(needed);

    Node* const header = &nodes_[size_];
    Node* last = header + 1;
    Tally tally{walker_.fixed_odds(v, parent, [&](Arc arc, bool is_free) {
      last->arc = arc;
      last += is_free ? 1 : 0;
    })};
    header->message = tally.odds;
    for (Node* leaf = header + 1; leaf < last; ++leaf) {
      bool open = false;
      leaf->message = walker_.leaf_message(v, leaf->arc, open);
      leaf->spread = Scale::spread(leaf->message);
      leaf->priority = leaf->spread * Scale::weight(static_cast<float>(open));
      leaf->children = 0;
      links_ += walker_.degree(walker_.end_of(leaf->arc));
      tally.add(*leaf);
    }
    header->priority = tally.best;
    header->children = static_cast<std::uint32_t>(last - nodes_.data());
    if (header->children >= max_nodes_ || header->children + forgotten_ >= node_limit_)
      halted_ = true;
    return tally.summary(std::exchange(size_, header->children));
  }

  /// Expands the leaves below the node of v that matter at least `threshold` times as much as the
  /// most important one.
  [[gnu::flatten, gnu::noinline]] Summary grow(std::uint32_t header, Spin v, Weight threshold,
                                               int depth) {
    const std::uint32_t end = nodes_[header].children;
    const Weight least = larger(nodes_[header].priority * threshold, Scale::weight(kTinySpread));
    Tally tally{nodes_[header].message};
    for (std::uint32_t child = header + 1; child < end; ++child) {
      if (reaches(nodes_[child].priority, least) && !halted_)
        grow_child(child, v, least, depth + 1);
      tally.add(nodes_[child]);
    }
    nodes_[header].priority = tally.best;
    return tally.summary(header);
  }

  void grow_child(std::uint32_t child, Spin parent, Weight least, int depth) {
    const WalkLink& link = walker_.step(parent, nodes_[child].arc);
    const std::int32_t own_mark = walker_.marks[link.to];
    const auto update = [&](Summary summary) {
      Node& node = nodes_[child];
      node.message = walker_.pass(link, summary.odds);
      node.spread = Scale::spread(node.message);
      node.priority = node.spread * swapped_if(link.is_negative(), summary.share);
      node.children = summary.children;
    };
    walker_.count_on_walk(link.to, 1);
    const std::uint32_t size_before = size_;
    const bool was_leaf = nodes_[child].children == 0;
    if (was_leaf) update(expand(link.to, parent));
    if (depth >= tuning_.max_depth) {
      too_deep_ |= peak(nodes_[child].priority) > 0;
      nodes_[child].priority = Scale::weight(0);
    }
    if (reaches(nodes_[child].priority, least)) {
      const Weight threshold = swapped_if(link.is_negative(), least / nodes_[child].priority);
      update(grow(nodes_[child].children, link.to, threshold, depth));
    }
    if (forgetful_ && was_leaf) {
      forgotten_ += size_ - size_before;
      size_ = size_before;
      nodes_[child].priority = Scale::weight(0);
    }
    walker_.count_on_walk(link.to, -1);
    walker_.marks[link.to] = own_mark;
  }

  Walker<Scale> walker_;
  Run& run_;
  WalkTuning tuning_;           // A copy, which the inner loops reach without a pointer.
  std::size_t max_nodes_ = 0;   // That the memory holds.
  std::size_t node_limit_ = 0;  // Of the last call of refine().

  // The present tree. start() resets all of these together.
  Buffer<Node> nodes_;
  std::uint32_t size_ = 0;     // Of the part of nodes_ that is in use.
  std::size_t forgotten_ = 0;  // Nodes that were made and dropped again.
  bool forgetful_ = false;     // Whether this pass drops the nodes that it makes.
  bool halted_ = false;        // A limit was met, so no further leaf is expanded.
  bool too_deep_ = false;      // See is_too_deep().
  Node root_{};                // Its `message` holds the odds of the root.
  Spin root_spin_ = 0;
  Goal goal_ = Goal::kProbability;

  // The work of all trees.
  std::size_t earlier_nodes_ = 0;  // Of those before the present one.
  std::size_t links_ = 0;          // Neighbours looked at.
  std::size_t other_work_ = 0;     // See add_work().
  double counted_ = 0;             // What the run has been told of.
  std::size_t next_poll_;          // The value of links_ at which to ask whether to stop.
};

}  // namespace spinbound
