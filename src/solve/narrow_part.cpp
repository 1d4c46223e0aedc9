#include "solve/narrow_part.hpp"

#include "solve/exact.hpp"

namespace spinbound {

NarrowPart find_narrow_part(const Graph& graph, double max_work, double bytes, Run& run) {
  // Each component's order is kept as a linked list, and its needs are kept at its root.
  Buffer<Spin> first(graph.size(), kNoSpin);
  Buffer<Spin> next(graph.size());
  Buffer<float> needs(graph.size());
  const auto record = [&](const Cluster& cluster, const Plan& plan, Eliminator& /*unused*/) {
    Spin* link = &first[cluster.spins[0]];
    for (const Spin v : plan.order) {
      *link = cluster.spins[v];
      link = &next[*link];
    }
    *link = kNoSpin;
    needs[cluster.spins[0]] =
        static_cast<float>(plan.width < 8 ? 8 * plan.entries : plan.bytes(true));
    return std::optional(Sum());
  };
  const State none(graph.size(), 0);
  Clusters clusters(graph, none, run.threads());
  const ExactRequest request{.limits = {bytes, true}, .max_work = max_work, .solver = record};
  NarrowPart part{.marked = State(graph.size(), 0)};
  part.next_work = solve_exactly(clusters, clusters.roots(), request, run).next_work;

  for (const Spin root : clusters.roots()) {
    if (first[root] == kNoSpin || needs[root] > bytes) continue;
    bytes -= needs[root];
    for (Spin v = first[root]; v != kNoSpin; v = next[v]) {
      part.marked[v] = 1;
      part.plan.order.push_back(v);
    }
  }
  if (part.plan.order.empty()) return part;

  State others(graph.size());
  for (const Spin v : graph.spins()) {
    others[v] = static_cast<std::int8_t>(1 - part.marked[v]);
    if (part.marked[v] != 0) part.spins.push_back(v);
  }
  part.graph = graph;
  const Buffer<Spin> index = remove_spins(part.graph, others);
  for (Spin& v : part.plan.order) v = index[v];
  part.plan.build(part.graph, kMaxWidth);
  return part;
}

}  // namespace spinbound
