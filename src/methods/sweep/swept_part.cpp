#include "methods/sweep/swept_part.hpp"

#include "model/clusters.hpp"

namespace spinbound {
namespace {

/// A component of so few spins makes a single line.
constexpr Spin kOneLine = 3;

std::vector<Frontiers> frontiers_of(const Cluster& cluster, Run& run) {
  const Spin size = cluster.graph.size();
  if (size <= kOneLine) return {{{cluster.spins}, static_cast<double>(size), kOneLine}};
  std::vector<Frontiers> found = find_frontiers(cluster.graph, run);
  for (Frontiers& frontiers : found) {
    for (std::vector<Spin>& line : frontiers.lines) {
      for (Spin& v : line) v = cluster.spins[v];
    }
  }
  return found;
}

void append(Frontiers& all, const Frontiers& more) {
  all.lines.insert(all.lines.end(), more.lines.begin(), more.lines.end());
  all.cost += more.cost;
  all.breadth = std::max(all.breadth, more.breadth);
}

}  // namespace

SweptPart find_swept_part(const Graph& graph, Clusters& clusters, std::span<const Spin> roots,
                          Run& run) {
  SweptPart part{.taken = State(graph.size(), 0), .headings = std::vector<Frontiers>(2)};
  bool has_second = false;
  Cluster cluster;
  for (const Spin root : roots) {
    if (run.should_stop()) return {};
    clusters.load(root, cluster);
    run.count(cluster.graph.extent() * kClusterArcWork);
    const std::vector<Frontiers> found = frontiers_of(cluster, run);
    if (found.empty()) continue;
    for (const Spin v : cluster.spins) part.taken[v] = 1;
    append(part.headings[0], found.front());
    append(part.headings[1], found.back());
    has_second |= found.size() > 1;
  }
  if (part.headings[0].lines.empty() || run.stopped()) return {};
  part.headings.resize(has_second ? 2 : 1);

  State others(graph.size());
  for (const Spin v : graph.spins()) others[v] = part.taken[v] == 0 ? 1 : 0;
  part.graph = graph;
  part.index = remove_spins(part.graph, others);
  for (Frontiers& frontiers : part.headings) {
    for (std::vector<Spin>& line : frontiers.lines) {
      for (Spin& v : line) v = part.index[v];
    }
  }
  return part;
}

}  // namespace spinbound
