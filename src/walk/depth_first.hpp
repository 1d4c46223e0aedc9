// The walk tree without its nodes: one depth-first pass that keeps only the walk that it is on.
//
// A stored tree stops at a depth and at a size. This one has neither limit, since its stack is on
// the heap and no longer than the graph. It repeats its work in every pass and steers less well, so
// it is only for a sample that has begun, and may not be given up. A node does the same arithmetic
// as in walk/tree.hpp, so the same padding covers its roundings.
#pragma once

#include <vector>

#include "runtime/run.hpp"
#include "walk/walker.hpp"

namespace spinbound {

template <class Scale>
class DepthFirstWalk {
 public:
  /// It uses the walker's pins, and leaves them as they were.
  DepthFirstWalk(Walker<Scale>& walker, Spin root, Run& run)
      : walker_(walker), root_(root), run_(run) {}

  /// Bounds P(root = +1), with more of the tree than the call before. The bounds hold also if the
  /// run is stopped.
  Interval deepen() {
    floor_ = std::min(floor_, largest_leaf_) / 4;
    largest_leaf_ = 0;
    enter(root_, kNoSpin, 1, nullptr);
    while (true) {
      if (next_arcs_.size() > path_.back().first_arc) {
        follow_next_arc();
        continue;
      }
      const Visit done = leave();
      if (path_.empty()) return Scale::probability(Scale::bounds(done.odds));
      take(walker_.pass(*done.link, done.odds));
    }
  }

  /// Whether what is left of the width is rounding.
  [[nodiscard]] bool is_complete() const { return largest_leaf_ < 0x1p-90; }
  /// Of all the passes, in the units of Run::work.
  [[nodiscard]] double work() const { return work_; }

 private:
  using Value = typename Scale::Value;

  /// A spin on the walk.
  struct Visit {
    Spin spin;
    std::int32_t own_mark;  // To restore when the walk leaves it.
    const WalkLink* link;   // By which the walk came; null at the root.
    Value odds;             // From its fixed neighbours, and the free ones that are done.
    double sensitivity;     // About how much the message of one neighbour moves the root.
    std::size_t first_arc;  // Its free neighbours that are not done start here in next_arcs_.
  };

  void enter(Spin v, Spin parent, double sensitivity, const WalkLink* link) {
    const std::size_t first_arc = next_arcs_.size();
    const Value odds = walker_.fixed_odds(v, parent, [&](Arc arc, bool is_free) {
      if (is_free) next_arcs_.push_back(arc);
    });
    // Sharing it out keeps a pass to 1 / floor_ nodes at each depth.
    const auto children =
        static_cast<double>(std::max<std::size_t>(next_arcs_.size() - first_arc, 1));
    path_.push_back({v, walker_.marks[v], link, odds, sensitivity / children, first_arc});
    walker_.count_on_walk(v, 1);
  }

  Visit leave() {
    const Visit done = path_.back();
    path_.pop_back();
    walker_.count_on_walk(done.spin, -1);
    walker_.marks[done.spin] = done.own_mark;
    return done;
  }

  void follow_next_arc() {
    const Spin v = path_.back().spin;
    const WalkLink& link = walker_.step(v, next_arcs_.back());
    next_arcs_.pop_back();
    count(link.to);

    bool open = false;
    const Value leaf = walker_.leaf_odds(link.to, v, open);
    const Value message = walker_.pass(link, leaf);
    const double share = open ? path_.back().sensitivity * peak(Scale::spread(message)) : 0;
    if (share > 0 && share >= floor_ && !run_.stopped()) {
      const double slope = share / std::max(peak(Scale::spread(leaf)), 1e-30F);
      enter(link.to, v, std::min(slope, path_.back().sensitivity), &link);
    } else {
      largest_leaf_ = std::max(largest_leaf_, share);
      take(message);
    }
  }

  void take(Value message) { path_.back().odds = Scale::join(path_.back().odds, message); }

  void count(Spin leaf) {
    const Tuning& tuning = run_.tuning();
    work_ += tuning.rates.tree_node + 2.0 * tuning.rates.tree_link * walker_.degree(leaf);
    if ((links_since_poll_ += walker_.degree(leaf)) > tuning.walk.links_between_polls) {
      links_since_poll_ = 0;
      run_.should_stop();
    }
  }

  Walker<Scale>& walker_;
  Spin root_;
  Run& run_;
  std::vector<Visit> path_;           // From the root.
  std::vector<Arc> next_arcs_;        // Of every spin on the path, in the path's order.
  double floor_ = 1;                  // A leaf with a smaller share of the width is not expanded.
  double largest_leaf_ = 1;           // The share of the most important one that was not.
  double work_ = 0;                   // See work().
  std::size_t links_since_poll_ = 0;  // Of Run::should_stop.
};

}  // namespace spinbound
