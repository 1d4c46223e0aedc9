// The maximum flow of Boykov and Kolmogorov (2004). It grows a tree from each terminal, and pushes
// flow wherever they touch. Nothing is quicker while the paths are short.
#pragma once

#include <deque>

#include "base/numeric/interval.hpp"
#include "base/runtime/parallel.hpp"
#include "base/runtime/run.hpp"
#include "engines/flow/network.hpp"

namespace spinbound {

/// It keeps to a range of spins, and leaves trees that a search of a wider range can go on with.
class TreeSearch : FlowInRange {
 public:
  TreeSearch(FlowNetwork& network, Piece range, std::uint32_t time)
      : FlowInRange(network, range), time_(time) {}

  /// Whether an open arc leads from v to a spin that is not in its tree.
  [[nodiscard]] bool can_grow(Spin v) const {
    const int tree = nodes_[v].tree;
    for (const Arc arc : graph_.arcs(v)) {
      const Spin u = graph_.to[arc];
      if (in_range(u) && nodes_[u].tree != tree && residual_[along(arc, tree)] != 0) return true;
    }
    return false;
  }

  void activate(Spin v) {
    if (nodes_[v].tree != 0 && !std::exchange(nodes_[v].queued, true)) active_.push_back(v);
  }

  /// Starts afresh, where no open arc leads from an excess to a deficit. No root then needs a
  /// search, once each spin that is in no tree has hung itself from a root that can feed it. If
  /// that spin falls out again, adopt() wakes the roots of both trees.
  void sprout() {
    uproot();
    for (const Spin i :
         indices_where(1, size_, [&](Spin j) { return nodes_[begin_ + j].tree == 0; })) {
      const Spin v = begin_ + i;
      Arc parent = kTerminal;
      // Which neighbours will do is as good as random, so this has no branch on them.
      for (const Arc arc : graph_.arcs(v)) {
        if (!in_range(graph_.to[arc])) continue;
        const std::int64_t excess = nodes_[graph_.to[arc]].excess;
        const Arc flowing = arc ^ ((arc ^ reverse_[arc]) & -static_cast<Arc>(excess > 0));
        const Arc feeds = static_cast<Arc>(excess != 0) & static_cast<Arc>(residual_[flowing] != 0);
        parent ^= (parent ^ arc) & -feeds;
      }
      if (parent == kTerminal) continue;
      nodes_[v] = {0, parent, 0, 2, nodes_[graph_.to[parent]].tree, false};
      activate(v);
    }
  }

  /// Forgets the trees.
  void uproot() {
    for (Spin v = begin_; in_range(v); ++v) nodes_[v] = FlowNode::root(nodes_[v].excess);
    active_.clear();
  }

  /// Returns whether the flow is maximal. It gives up once it has looked at `most_arcs` in all.
  bool run(Run& run, double most_arcs = kInfinity) {
    while (!active_.empty() && static_cast<double>(arcs_seen_) <= most_arcs && !should_stop(run)) {
      const Spin v = active_.front();
      arcs_seen_ += graph_.degree(v) + 1;
      if (const Arc bridge = grow(v); bridge != kTerminal) {
        augment(bridge);
        ++time_;
        for (; !orphans_.empty() && !should_stop(run); orphans_.pop_front())
          adopt(orphans_.front());
      } else {
        active_.pop_front();
        nodes_[v].queued = false;
      }
    }
    return active_.empty();
  }

  /// The last that it used.
  [[nodiscard]] std::uint32_t time() const { return time_; }

 private:
  static constexpr Arc kOrphan = kTerminal - 1;
  static constexpr std::size_t kArcsBetweenPolls = 16384;

  bool should_stop(Run& run) {
    if (arcs_seen_ < next_poll_) return false;
    if (run.should_stop()) return true;
    next_poll_ = arcs_seen_ + kArcsBetweenPolls;
    return false;
  }

  /// The direction of `arc`, from a parent to a child of `tree`, in which flow runs.
  [[nodiscard]] Arc along(Arc arc, int tree) const { return tree > 0 ? arc : reverse_[arc]; }

  /// Returns an open arc from the source's tree to the sink's, or kTerminal.
  Arc grow(Spin v) {
    const FlowNode& node = nodes_[v];
    for (const Arc arc : node.tree == 0 ? IndexRange{} : graph_.arcs(v)) {
      const Spin u = graph_.to[arc];
      if (!in_range(u)) continue;
      FlowNode& other = nodes_[u];
      if (other.tree == node.tree || residual_[along(arc, node.tree)] == 0) continue;
      if (other.tree != 0) return along(arc, node.tree);
      other = {other.excess, reverse_[arc], node.time, node.distance + 1, node.tree, other.queued};
      activate(u);
    }
    return kTerminal;
  }

  void augment(Arc bridge) {
    const std::array ends{graph_.to[reverse_[bridge]], graph_.to[bridge]};
    std::int64_t flow = residual_[bridge];
    for (Spin v : ends) {
      for (; nodes_[v].parent != kTerminal; v = graph_.to[nodes_[v].parent]) {
        flow = std::min(flow, residual_[along(nodes_[v].parent, -nodes_[v].tree)]);
        ++arcs_seen_;
      }
      flow = std::min(flow, std::abs(nodes_[v].excess));
    }
    const auto push = [&](Arc arc) {
      residual_[reverse_[arc]] += flow;
      return (residual_[arc] -= flow) == 0;
    };
    push(bridge);
    for (Spin v : ends) {
      for (Arc up = nodes_[v].parent; up != kTerminal; v = graph_.to[up], up = nodes_[v].parent) {
        if (push(along(up, -nodes_[v].tree))) orphan(v);
      }
      if ((nodes_[v].excess -= nodes_[v].tree * flow) == 0) orphan(v);
    }
  }

  void orphan(Spin v) {
    nodes_[v].parent = kOrphan;
    orphans_.push_back(v);
  }

  /// The steps from v to its terminal, or kNoSpin if it hangs from an orphan.
  std::uint32_t distance_of(Spin v) {
    std::uint32_t distance = 0;
    for (Spin u = v;; u = graph_.to[nodes_[u].parent], ++distance) {
      FlowNode& node = nodes_[u];
      if (node.parent == kOrphan) return kNoSpin;
      if (node.parent == kTerminal) node.time = time_, node.distance = 1;
      ++arcs_seen_;
      if (node.time != time_) continue;
      distance += node.distance;
      break;
    }
    for (std::uint32_t left = distance; nodes_[v].time != time_; v = graph_.to[nodes_[v].parent]) {
      nodes_[v].time = time_;
      nodes_[v].distance = left--;
    }
    return distance;
  }

  void adopt(Spin v) {
    FlowNode& node = nodes_[v];
    arcs_seen_ += graph_.degree(v);
    const auto can_feed = [&](Arc arc) {
      return in_range(graph_.to[arc]) && nodes_[graph_.to[arc]].tree == node.tree &&
             residual_[along(arc, -node.tree)] > 0;
    };
    Arc best = kOrphan;
    std::uint32_t least = kNoSpin;
    for (const Arc arc : graph_.arcs(v)) {
      const std::uint32_t distance = can_feed(arc) ? distance_of(graph_.to[arc]) : kNoSpin;
      if (distance < least) least = distance, best = arc;
    }
    if (best != kOrphan) {
      node = {node.excess, best, time_, least + 1, node.tree, node.queued};
      return;
    }
    for (const Arc arc : graph_.arcs(v)) {
      const Spin u = graph_.to[arc];
      if (!in_range(u) || nodes_[u].tree == 0) continue;
      // A spin of the other tree that began as a root has left it to v to find their bridge.
      if (residual_[along(arc, -nodes_[u].tree)] > 0) activate(u);
      if (nodes_[u].parent == reverse_[arc]) orphan(u);
    }
    node.tree = 0;
  }

  std::uint32_t time_;                         // It rises with each path.
  std::size_t arcs_seen_ = 0;                  // Its work.
  std::size_t next_poll_ = kArcsBetweenPolls;  // When to ask whether to stop.
  std::deque<Spin> active_;                    // From which a tree may grow.
  std::deque<Spin> orphans_;                   // That have lost their parents.
};

}  // namespace spinbound
