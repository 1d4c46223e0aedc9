#include "methods/cutset/remainder.hpp"

#include "model/clusters.hpp"
#include "model/rough.hpp"

namespace spinbound {
namespace {

void solve_islands(Clusters& clusters, const Islands& islands, ExactOutcome& outcome) {
  Cluster cluster;
  std::erase_if(outcome.left, [&](Spin root) {
    if (!islands.is_inland(root)) return false;
    clusters.load(root, cluster);
    const std::optional<Interval> log_z = islands.log_z(cluster);
    if (log_z) outcome.log_z.add(*log_z);
    return log_z.has_value();
  });
}

}  // namespace

Remainder eliminate_remainder(const Graph& graph, const PinOrder& order,
                              const RemainderRequest& asked, State& pinned, Run& run) {
  ExactRequest request{
      {.bytes = static_cast<double>(run.max_memory()), .rules = Rules::kMinDegree}};
  request.limits.keep_conditionals = asked.solver.has_value();
  request.solver = asked.solver.value_or(cluster_log_z);
  request.reduces = asked.reduces && !asked.solver;
  // Some dozens of the widest tables may be alive at once.
  request.limits.width = std::max(0, std::min(asked.width, request.limits.max_width() - 5));
  Clusters clusters(graph, pinned, run.threads());
  run.count(graph.extent() * kClusterArcWork);
  PerWorker<Trimmer> trimmers(run.threads());
  int width = request.limits.width;
  const Islands* spared = asked.islands;
  request.trim = [&](Cluster& cluster, std::vector<Spin>& steps, int worker) {
    if (spared != nullptr && spared->is_inland(cluster.spins[0])) return;
    trimmers.get(worker, order, asked.trimming, pinned, run).trim(cluster, width, steps);
  };
  ExactOutcome outcome;
  const auto solve = [&](std::span<const Spin> roots) {
    outcome += solve_exactly(clusters, roots, request, run);
    if (!run.stopped() && !outcome.left.empty()) outcome.left = clusters.around(outcome.left);
  };
  solve(clusters.roots());
  if (spared != nullptr && !run.stopped()) solve_islands(clusters, *spared, outcome);
  // What is left is an island that could not be solved, or has tables that do not fit in memory.
  for (spared = nullptr; !outcome.left.empty() && width >= 0 && !run.stopped(); --width) {
    solve(std::exchange(outcome.left, {}));
  }

  if (run.stopped()) return {};
  Cluster cluster;
  for (const Spin root : outcome.left) {
    clusters.load(root, cluster);
    outcome.log_z.add(rough_log_z(cluster.graph, 1).widened(cluster.slack));
  }
  return {outcome.log_z, outcome.work, outcome.left.empty()};
}

}  // namespace spinbound
