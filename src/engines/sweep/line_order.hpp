// Puts the spins of each layer in an order in which edges are short, from the graph alone.
#pragma once

#include "engines/sweep/layers.hpp"

namespace spinbound {

class LineOrder {
 public:
  /// Orders every line by a coordinate that runs along line `start`: the distance from one of its
  /// ends, less that from the other, smoothed. The graph must be connected.
  LineOrder(const Graph& graph, Lines lines, std::size_t start);

  /// Orders the other lines anew, outward from `start`, each after the one before it. This holds
  /// up far from `start`, where the coordinate fades.
  void inherit();

  [[nodiscard]] const Lines& lines() const { return lines_; }

 private:
  void sort_by(const std::vector<double>& key, std::size_t line);
  /// Orders the line after `known`, in the given direction.
  void extend(std::size_t known, int direction);
  /// For spins that have no path to the known line within the lines that were looked at.
  void place_strays(std::span<const Spin> line);

  const Graph& graph_;
  Lines lines_;
  std::size_t start_;
  std::vector<double> coordinate_;  // For each spin.
  std::vector<double> place_;       // During extend(), in the known line's units; otherwise NaN.
};

}  // namespace spinbound
