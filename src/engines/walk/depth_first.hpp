// The walk tree without its nodes: depth-first passes that keep only the walk that they are on.
//
// A stored tree stops at a depth and at a size. This one has neither limit, since its stack is on
// the heap and no longer than the graph. It repeats its work in every pass and steers less well, so
// it is only for a sample that has begun, and may not be given up. A node does the same arithmetic
// as in engines/walk/tree.hpp, so the same padding covers its roundings.
//
// A pass expands the leaves whose guessed share of the root's width is above a floor. No one guess
// suits both bushy trees and long thin ones, so two kinds of pass take turns, with equal work.
#pragma once

#include <array>
#include <vector>

#include "base/runtime/run.hpp"
#include "engines/walk/tuning.hpp"
#include "engines/walk/walker.hpp"

namespace spinbound {

template <class Scale>
class DepthFirstWalk {
 public:
  /// It uses the walker's pins, and leaves them as they were.
  DepthFirstWalk(Walker<Scale>& walker, Spin root, Run& run)
      : walker_(walker), root_(root), run_(run) {}

  /// Makes one more pass, and returns all that is known of P(root = +1). Repeated calls come to the
  /// whole tree in the end. The bounds hold also if the run is stopped.
  Interval deepen() {
    steering_ = &steerings_[steerings_[1].work < steerings_[0].work ? 1 : 0];
    largest_leaf_ = -kInfinity;
    leaves_ = 0;
    known_ = intersect_proofs(known_, pass());
    if (leaves_ > steering_->most_leaves) {
      steering_->most_leaves *= 2;
    } else {
      steering_->floor = std::min(steering_->floor, largest_leaf_) - kFloorStep;
    }
    return known_;
  }

  /// Whether the last pass left no leaf that could tighten the bounds.
  [[nodiscard]] bool is_complete() const { return largest_leaf_ == -kInfinity; }
  /// Of all the passes, in the units of Run::work.
  [[nodiscard]] double work() const { return steerings_[0].work + steerings_[1].work; }

 private:
  using Value = typename Scale::Value;

  /// Shares are held as logarithms, since a walk can be long enough for any double to underflow.
  static constexpr double kFloorStep = 1.4;

  /// One kind of pass.
  struct Steering {
    bool divides;                // Whether a node divides its share among its children.
    double floor = -kFloorStep;  // A leaf with a smaller share is not expanded...
    double most_leaves = 256;    // ...nor is any, once the pass has made this many.
    double work = 0;             // Of all its passes.
  };

  /// A spin on the walk.
  struct Visit {
    Spin spin;
    std::int32_t own_mark;  // To restore when the walk leaves it.
    const WalkLink* link;   // By which the walk came; null at the root.
    Value odds;             // From its fixed neighbours, and the free ones that are done.
    double sensitivity;     // About how much the message of one neighbour moves the root.
    std::size_t first_arc;  // Its free neighbours that are not done start here in next_arcs_.
  };

  Interval pass() {
    enter(root_, kNoSpin, 0, nullptr);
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

  void enter(Spin v, Spin parent, double sensitivity, const WalkLink* link) {
    const std::size_t first_arc = next_arcs_.size();
    const Value odds = walker_.fixed_odds(v, parent, [&](Arc arc, bool is_free) {
      if (is_free) next_arcs_.push_back(arc);
    });
    const auto children = static_cast<double>(next_arcs_.size() - first_arc);
    if (steering_->divides && children > 1) sensitivity -= std::log(children);
    path_.push_back({v, walker_.marks[v], link, odds, sensitivity, first_arc});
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
    if (!open) return take(message);
    const double share = path_.back().sensitivity + log_spread(message);
    if (share >= steering_->floor && leaves_ <= steering_->most_leaves && !run_.stopped()) {
      return enter(link.to, v, std::min(share - log_spread(leaf), path_.back().sensitivity), &link);
    }
    largest_leaf_ = std::max(largest_leaf_, share);
    take(message);
  }

  static double log_spread(Value value) {
    return std::log(std::max(peak(Scale::spread(value)), 1e-30F));
  }

  void take(Value message) { path_.back().odds = Scale::join(path_.back().odds, message); }

  void count(Spin leaf) {
    const WalkTuning& tuning = run_.tuning<WalkTuning>();
    ++leaves_;
    steering_->work += tuning.node_work + 2.0 * kTreeLinkWork * walker_.degree(leaf);
    if ((links_since_poll_ += walker_.degree(leaf)) > tuning.links_between_polls) {
      links_since_poll_ = 0;
      run_.should_stop();
    }
  }

  Walker<Scale>& walker_;
  Spin root_;
  Run& run_;
  std::array<Steering, 2> steerings_{{{false}, {true}}};
  Interval known_ = kAnyProbability;  // From all passes.
  std::size_t links_since_poll_ = 0;  // Of Run::should_stop.

  // The present pass, or else the last.
  Steering* steering_ = nullptr;
  std::vector<Visit> path_;     // From the root.
  std::vector<Arc> next_arcs_;  // Of every spin on the path, in the path's order.
  double leaves_ = 0;           // That it has made.
  double largest_leaf_ = 0;     // The share of the most important one that it left open.
};

}  // namespace spinbound
