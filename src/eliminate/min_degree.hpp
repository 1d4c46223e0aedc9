// The minimum-degree order: always eliminate the spin that is tied to the fewest others. Where
// even that one is too wide, the caller may pin spins instead, which is how cutsets are chosen.
//
// An eliminated spin is kept as the list of spins that it tied together, and degrees are only
// bounded from below until they matter. So a hub costs nothing until its neighbours are gone.
#pragma once

#include <vector>

#include "model/graph.hpp"
#include "runtime/run.hpp"

namespace spinbound {

class MinDegree {
 public:
  explicit MinDegree(Run& run) : run_(run) {}

  /// `delay`, if not empty, is added to each spin's degree when choosing between spins.
  void start(const Graph& graph, int max_width, std::span<const float> delay = {});

  /// Appends spins to `order` until none is left within the width, or the run is stopped.
  /// Returns whether none is left.
  bool eliminate(std::vector<Spin>& order);

  [[nodiscard]] bool is_left(Spin v) const { return status_[v] == kLeft; }

  /// Takes out a spin that is left, without tying its neighbours together.
  void pin(Spin v);

 private:
  enum Status : std::uint8_t {
    kLeft,
    kTie,   // Eliminated, and its list of spins is not yet part of a later one.
    kGone,  // Eliminated and absorbed, or pinned.
  };

  struct Membership {
    Spin tie;
    std::uint32_t next;
  };

  void count_work();
  void set_degree(Spin v, int degree);
  void find_reach(Spin v);
  void tie_reach(Spin v);
  [[nodiscard]] std::uint64_t key_of(Spin v) const;

  Run& run_;
  const Graph* graph_ = nullptr;
  int max_width_ = 0;
  std::span<const float> delay_;
  std::size_t looks_ = 0;     // At a neighbour, since the run was last told.
  std::size_t searches_ = 0;  // Calls of find_reach(), which polls now and then.
  Spin left_ = 0;             // How many spins are kLeft.
  std::vector<Status> status_;
  std::vector<int> degree_;             // A lower bound.
  std::vector<std::uint64_t> heap_;     // Keys of the spins within the width; some are stale.
  std::vector<IndexRange> members_of_;  // For a tie: its part of members_.
  std::vector<Spin> members_;
  std::vector<std::uint32_t> first_membership_;  // For a spin: the head of its list of ties.
  std::vector<Membership> memberships_;
  std::vector<Spin> reach_;             // The spins that the last one looked at is tied to.
  std::vector<std::uint8_t> in_reach_;  // All 0 between calls of find_reach().
};

}  // namespace spinbound
