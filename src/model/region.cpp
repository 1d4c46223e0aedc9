#include "model/region.hpp"

#include <unordered_map>

namespace spinbound {

Region region_around(const Graph& graph, std::span<const Spin> targets,
                     const std::function<bool(Spin, int)>& is_boundary) {
  std::vector<std::pair<Spin, int>> found;  // With their distances, breadth first.
  std::unordered_map<Spin, Spin> index;
  const auto index_of = [&](Spin v, int distance) {
    const auto [entry, is_new] = index.try_emplace(v, kNoSpin);
    if (is_new && (distance == 0 || !is_boundary(v, distance))) {
      entry->second = static_cast<Spin>(found.size());
      found.emplace_back(v, distance);
    }
    return entry->second;
  };
  for (const Spin v : targets) index_of(v, 0);

  Region region{.targets = static_cast<Spin>(targets.size())};
  std::vector<double> fields;
  std::vector<Edge> edges;
  for (Spin here = 0; here < found.size(); ++here) {
    const auto [v, distance] = found[here];
    double field_radius = 0;
    for (const Arc arc : graph.arcs(v)) {
      const Spin there = index_of(graph.to[arc], distance + 1);
      if (there == kNoSpin) field_radius = up(field_radius + std::abs(graph.coupling[arc]));
      if (there < here) edges.push_back({there, here, graph.coupling[arc]});
    }
    fields.push_back(graph.field[v]);
    region.field_radius.push_back(field_radius);
  }
  double no_repeats = 0;
  region.graph = build_graph(fields, edges, 1, no_repeats);
  return region;
}

}  // namespace spinbound
