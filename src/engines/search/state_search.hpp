// An anytime search for the best state, where no exact method applies. It promises nothing: it has
// a good state soon, and improves it for as long as it is called. Demes search side by side and
// pool their states at fixed counts of work, so neither threads nor the clock change the result.
#pragma once

#include <cstdint>
#include <vector>

#include "engines/search/deme.hpp"
#include "engines/search/tuning.hpp"

namespace spinbound {

class StateSearch {
 public:
  /// The graph must outlive this object. Cheap: heavy set-up is lazy.
  StateSearch(const Graph& graph, std::uint64_t seed, Run& run);

  /// Searches on for about `work` counted units, each about a nanosecond on two threads, and at
  /// least one small step. Returns the units counted.
  double advance(double work);

  /// The best state so far: always a full state of -1 and +1. After the first advance(), even one
  /// on a run that is already stopped, it is at least a greedy local optimum (or, on a huge graph,
  /// a few greedy passes).
  [[nodiscard]] const State& best() const { return best_; }

 private:
  // Each returns the work that it counted.
  double start();
  double advance_demes(double work);
  double advance_alone(double work);

  const Graph& graph_;
  std::uint64_t seed_;
  const SearchTuning& tuning_;
  Run& run_;
  State best_;
  bool started_ = false;     // Whether start() has been called.
  std::vector<Deme> demes_;  // As many as fit in memory.
  double deme_work_ = 0;     // The most that any of them has counted.

  // If none fits, one state is annealed again and again.
  State lone_state_;
  RandomStream lone_random_;
  Cooling lone_cooling_;  // Of the anneal that is under way.
  double lone_passes_;    // The length of the next.
};

}  // namespace spinbound
