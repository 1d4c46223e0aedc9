#include "methods/cutset/remainder.hpp"

#include <numeric>

#include "methods/rough.hpp"

namespace spinbound {
namespace {

/// Pins spins of `cluster` until the others have an order within the width, and records the place
/// of each in that order.
void pin_until_narrow(const Cluster& cluster, const PinOrder& order, const RemainderRequest& wanted,
                      State& pinned, Buffer<Spin>& place, Run& run) {
  const std::vector<Spin>& spins = cluster.spins;
  std::vector<Spin> surest_first(spins.size());
  std::iota(surest_first.begin(), surest_first.end(), 0);
  std::sort(surest_first.begin(), surest_first.end(),
            [&](Spin a, Spin b) { return order[spins[a]] < order[spins[b]]; });
  std::vector<float> delay(spins.size());
  for (std::size_t i = 0; i < spins.size(); ++i) {
    const float sureness = 1 - static_cast<float>(i) / static_cast<float>(spins.size());
    delay[surest_first[i]] = wanted.delay * sureness * sureness;
  }

  MinDegree min_degree(run);
  min_degree.start(cluster.graph, wanted.width, delay);
  std::vector<Spin> eliminated;
  for (auto next = surest_first.begin(); !min_degree.eliminate(eliminated); ++next) {
    if (run.stopped()) return;
    while (!min_degree.is_left(*next)) ++next;
    min_degree.pin(*next);
    pinned[spins[*next]] = pin_value(order[spins[*next]]);
  }
  for (Spin i = 0; i < eliminated.size(); ++i) place[spins[eliminated[i]]] = i;
}

/// Does that to the clusters at `roots`, and returns the roots of the pieces that they fall into.
std::vector<Spin> split_clusters(Clusters& clusters, std::span<const Spin> roots,
                                 const PinOrder& order, const RemainderRequest& wanted,
                                 State& pinned, Buffer<Spin>& place, Run& run) {
  std::vector<std::vector<Spin>> pieces(roots.size());
  State seen(pinned.size(), 0);
  run_tasks(run.threads(), roots.size(), [&](std::size_t i, int /*worker*/) {
    if (run.should_stop()) return;
    Cluster cluster;
    clusters.load(roots[i], cluster);
    pin_until_narrow(cluster, order, wanted, pinned, place, run);
    Cluster piece;
    for (const Spin v : cluster.spins) {
      if (run.stopped() || pinned[v] != 0 || seen[v] != 0) continue;
      pieces[i].push_back(v);
      clusters.load(v, piece);
      for (const Spin u : piece.spins) seen[u] = 1;
    }
  });
  std::vector<Spin> all;
  for (const std::vector<Spin>& some : pieces) all.insert(all.end(), some.begin(), some.end());
  return all;
}

void sweep_islands(Clusters& clusters, const Islands& islands, ExactOutcome& outcome) {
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
                              const RemainderRequest& wanted, State& pinned, Run& run) {
  ExactRequest request{
      {.bytes = static_cast<double>(run.max_memory()), .rules = Rules::kMinDegree}};
  request.limits.keep_conditionals = wanted.solver.has_value();
  request.solver = wanted.solver.value_or(cluster_log_z);
  // Some dozens of the widest tables may be alive at once.
  request.limits.width = std::max(0, std::min(wanted.width, request.limits.max_width() - 5));
  Clusters clusters(graph, pinned, run.threads());
  run.count(graph.extent() * run.rates().cluster_arc);
  ExactOutcome outcome = solve_exactly(clusters, clusters.roots(), request, run);
  if (wanted.islands != nullptr) sweep_islands(clusters, *wanted.islands, outcome);

  Buffer<Spin> place(outcome.left.empty() ? 0 : graph.size());
  request.hint = place;
  for (int narrower = request.limits.width; !outcome.left.empty() && narrower >= 0; --narrower) {
    if (run.stopped()) break;
    const std::vector<Spin> roots = split_clusters(clusters, std::exchange(outcome.left, {}), order,
                                                   {narrower, wanted.delay}, pinned, place, run);
    outcome += solve_exactly(clusters, roots, request, run);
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
