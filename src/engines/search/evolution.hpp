// A memetic search. Random states are annealed to found a population; each later generation mixes
// pairs of members and anneals them from a temperature low enough to keep what the two share. That
// finds narrow basins, which one long anneal of the same cost seldom falls into.
#pragma once

#include "engines/search/cooling.hpp"
#include "engines/search/population.hpp"
#include "engines/search/tuning.hpp"

namespace spinbound {

class Evolution {
 public:
  /// Shares out about `passes` among the generations; if they are few, there is only the first.
  /// The graph must outlive this object, which is of no use once the meter stops.
  Evolution(const Graph& graph, double passes, const SearchTuning& tuning, RandomStream& random,
            Meter& meter);

  [[nodiscard]] bool finished() const { return generations_left_ == 0; }
  /// Takes one pass, or ends a generation.
  void step(RandomStream& random, Meter& meter);

  [[nodiscard]] const Population& population() const { return population_; }

 private:
  const Graph& graph_;
  QuantisedTerms terms_;  // Anneals see only these; the population judges on the true graph.
  Population population_;
  int generations_left_;          // With the one that is being annealed.
  double offspring_passes_;       // The length of each anneal after the first.
  Buffer<ReplicaBits> replicas_;  // The generation that is being annealed.
  Cooling cooling_;               // Its temperatures.
  std::uint64_t noise_;           // The state of the kernel's generator.
};

}  // namespace spinbound
