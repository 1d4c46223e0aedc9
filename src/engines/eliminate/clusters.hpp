// Eliminates every cluster that is narrow and cheap enough. Light clusters run side by side; heavy
// ones follow one at a time, with all threads and all the memory for their tables.
#pragma once

#include <functional>
#include <memory>

#include "engines/eliminate/eliminator.hpp"
#include "engines/eliminate/planner.hpp"
#include "model/clusters.hpp"

namespace spinbound {

/// Does what is wanted with one cluster, and returns its ln Z; nothing if the run was stopped.
using ClusterSolver = std::function<std::optional<Sum>(const Cluster&, const Plan&, Eliminator&)>;

/// The solver for when ln Z is all that is wanted.
std::optional<Sum> cluster_log_z(const Cluster& cluster, const Plan& plan, Eliminator& eliminator);

/// May take spins out of a cluster before it is planned, and may fill in an order that is worth
/// trying. Calls with different workers overlap.
using ClusterTrimmer = std::function<void(Cluster&, std::vector<Spin>& order, int worker)>;

struct ExactRequest {
  PlanLimits limits;
  /// In Plan::work. A cluster that takes more is put off.
  double max_work_per_spin = kInfinity;
  ClusterTrimmer trim = {};
  ClusterSolver solver = cluster_log_z;
  /// Whether to try a series reduction first. It gives ln Z alone, with a few times the rounding
  /// error, and a cluster that it solves skips `trim` and `solver`.
  bool reduces = false;
};

struct PlannedCluster {
  Cluster cluster;
  Plan plan;
};
using PlannedClusters = std::vector<std::shared_ptr<PlannedCluster>>;

struct ExactOutcome {
  Sum log_z;                ///< Of the clusters that were solved.
  double work = 0;          ///< Their Plan::work.
  PlannedClusters put_off;  ///< Those that took too much work.
  /// The roots of the others: too wide, or met after a stop. Of a trimmed one, all that it kept.
  std::vector<Spin> left;
  /// The roots of those of both kinds for which minimum fill is worth a try...
  std::vector<Spin> improvable;
  double improvable_extent = 0;  ///< ...and the sum of their Graph::extent, or more at hubs.

  void operator+=(const ExactOutcome& other);
};

ExactOutcome solve_exactly(Clusters& clusters, std::span<const Spin> roots,
                           const ExactRequest& request, Run& run);

/// The same for clusters that were put off, whatever their work.
ExactOutcome solve_planned(const PlannedClusters& planned, const ExactRequest& request, Run& run);

}  // namespace spinbound
