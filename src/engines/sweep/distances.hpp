// Breadth-first distances in a connected graph, and the landmarks that they reveal.
#pragma once

#include <span>

#include "engines/sweep/layers.hpp"

namespace spinbound {

class Distances {
 public:
  /// From the nearest of `seeds`.
  Distances(const Graph& graph, std::span<const Spin> seeds);
  Distances(const Graph& graph, Spin seed) : Distances(graph, std::span(&seed, 1)) {}

  [[nodiscard]] std::uint32_t operator[](Spin v) const { return distance_[v]; }

  /// The spins at each distance.
  [[nodiscard]] Lines shells() const;
  /// Ties go to the least degree, and so to corners.
  [[nodiscard]] Spin farthest_of(std::span<const Spin> spins) const;
  [[nodiscard]] Spin farthest() const { return farthest_of(order_); }
  /// A shortest path from `v` to a seed. It prefers low degrees, and so keeps to a boundary.
  [[nodiscard]] std::vector<Spin> path_from(Spin v) const;

 private:
  const Graph& graph_;
  Buffer<std::uint32_t> distance_;  // For each spin.
  Buffer<Spin> order_;              // By distance.
};

/// Two of `spins` that are far apart.
std::pair<Spin, Spin> ends_of(const Graph& graph, std::span<const Spin> spins);

}  // namespace spinbound
