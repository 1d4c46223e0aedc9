// Eliminates every cluster that is narrow and cheap enough. Light clusters run side by side; heavy
// ones follow one at a time, with all threads and all the memory for their tables.
#pragma once

#include <functional>

#include "eliminate/eliminator.hpp"
#include "eliminate/planner.hpp"
#include "model/clusters.hpp"

namespace spinbound {

/// Does what is wanted with one cluster, and returns its ln Z; nothing if the run was stopped.
using ClusterSolver = std::function<std::optional<Sum>(const Cluster&, const Plan&, Eliminator&)>;

/// The solver for when ln Z is all that is wanted.
std::optional<Sum> cluster_log_z(const Cluster& cluster, const Plan& plan, Eliminator& eliminator);

struct ExactRequest {
  PlanLimits limits;
  double max_work = kInfinity;  ///< For any one cluster.
  /// If not empty: each spin's place in an order that is worth trying.
  std::span<const Spin> hint = {};
  ClusterSolver solver = cluster_log_z;
};

struct ExactOutcome {
  Sum log_z;               ///< Of the clusters that were solved.
  std::vector<Spin> left;  ///< The roots of the others.
  double work = 0;         ///< What was done.
  /// The least work of a cluster that was left only because of `max_work`.
  double next_work = kInfinity;
  bool too_wide = false;  ///< Whether any was left because of the limits.

  void operator+=(const ExactOutcome& other);
};

ExactOutcome solve_exactly(Clusters& clusters, std::span<const Spin> roots,
                           const ExactRequest& request, Run& run);

}  // namespace spinbound
