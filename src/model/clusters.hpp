// The connected pieces that remain of a graph when some spins are held fixed. Given those spins,
// the pieces are independent, so each is a small model of its own.
#pragma once

#include <vector>

#include "base/runtime/parallel.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Of copying an arc into its cluster.
inline constexpr double kClusterArcWork = 10;

/// One piece, as a graph whose fields include the couplings to the fixed spins around it.
struct Cluster {
  std::vector<Spin> spins;  ///< In the whole graph, breadth first from the root.
  Graph graph;
  double slack = 0;  ///< The total rounding error of its fields.
};

class Clusters {
 public:
  /// `fixed` is 0 for the spins to be grouped. Both arguments must outlive this object.
  Clusters(const Graph& graph, const State& fixed, int threads);

  /// The smallest spin of each cluster, in order.
  [[nodiscard]] const Buffer<Spin>& roots() const { return roots_; }

  /// Different clusters may be loaded at the same time.
  void load(Spin root, Cluster& cluster);

  /// The roots of the clusters that hold any of `spins`, none of which is fixed.
  [[nodiscard]] std::vector<Spin> around(std::span<const Spin> spins) const;

 private:
  const Graph& graph_;
  const State& fixed_;
  Buffer<Spin> roots_;
  Buffer<Spin> position_;  // In the cluster being loaded; otherwise kNoSpin.
};

/// The number of spins in the largest of the clusters that `fixed` leaves.
Spin largest_cluster(const Graph& graph, const State& fixed, int threads);

/// For each spin, the smallest spin of its connected component.
Buffer<Spin> label_components(const Graph& graph, int threads);

}  // namespace spinbound
