// Counts the work of one thread of a search, and asks the run whether to stop as the count grows.
// Loops charge it as they go, so that a stop is noticed as soon on a huge graph as on a small one.
#pragma once

#include <algorithm>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// The first descent, and pooling, do this much after a stop.
inline constexpr double kWorkAfterStop = 5e7;
/// The work at a spin itself, in arcs.
inline constexpr double kSpinArcs = 4;
/// Of each arc, in a pass of all replicas.
inline constexpr double kReplicaArcWork = 3;
/// Of each arc, in a pass over one state.
inline constexpr double kVisitArcWork = 9;

class Meter {
 public:
  /// It goes on after a stop until it has counted `grace`.
  explicit Meter(Run& run, double grace = 0) : run_(run), grace_(grace) {}

  /// Counts nanoseconds, and returns whether to go on.
  bool charge(double work) {
    constexpr double kWorkBetweenPolls = 1e5;
    work_ += work;
    if (work_ >= next_poll_) {
      next_poll_ = work_ + kWorkBetweenPolls;
      stopped_ = run_.should_stop() && work_ >= grace_;
    }
    return !stopped_;
  }

  /// Charges for reading v's row in one state.
  bool visit(const Graph& graph, Spin v) {
    return charge(kVisitArcWork * (kSpinArcs + graph.degree(v)));
  }

  /// What visit() charges for all the spins together.
  static double visiting_work(const Graph& graph) {
    return kVisitArcWork * (kSpinArcs * graph.size() + static_cast<double>(graph.to.size()));
  }

  /// Calls `body(spins)` on short runs of the spins in turn, until the run stops, and charges as
  /// for that many `passes` of all replicas.
  template <class Body>
  void pass(const Graph& graph, double passes, const Body& body) {
    constexpr Spin kSpinsInRun = 128;
    for (Spin first = 0; first < graph.size(); first += kSpinsInRun) {
      const Spin last = std::min(first + kSpinsInRun, graph.size());
      const double arcs = graph.first[last] - graph.first[first];
      if (!charge(passes * kReplicaArcWork * (kSpinArcs * (last - first) + arcs))) return;
      body(IndexRange{first, last});
    }
  }

  [[nodiscard]] double work() const { return work_; }
  /// Once true, it stays true.
  [[nodiscard]] bool stopped() const { return stopped_; }

 private:
  Run& run_;
  double grace_;          // The count below which it never stops.
  double next_poll_ = 0;  // The count at which to ask the run again.
  double work_ = 0;       // The count so far.
  bool stopped_ = false;  // As of the last poll.
};

}  // namespace spinbound
