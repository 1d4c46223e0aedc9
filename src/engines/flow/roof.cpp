#include "engines/flow/roof.hpp"

namespace spinbound {
namespace {

/// The flips that make each component a ferromagnet; 0 throughout one that is frustrated.
State find_flips(const Graph& graph) {
  State flip(graph.size(), 0);
  std::vector<Spin> frustrated;
  std::vector<Spin> component;
  for (const Spin root : graph.spins()) {
    if (flip[root] != 0) continue;
    flip[root] = 1;
    component.assign(1, root);
    bool balanced = true;
    for (std::size_t next = 0; next < component.size(); ++next) {
      const Spin v = component[next];
      for (const Arc arc : graph.arcs(v)) {
        const auto wanted = static_cast<std::int8_t>(graph.coupling[arc] < 0 ? -flip[v] : flip[v]);
        if (flip[graph.to[arc]] == 0) {
          flip[graph.to[arc]] = wanted;
          component.push_back(graph.to[arc]);
        }
        balanced &= flip[graph.to[arc]] == wanted;
      }
    }
    if (!balanced) frustrated.insert(frustrated.end(), component.begin(), component.end());
  }
  for (const Spin v : frustrated) flip[v] = 0;
  return flip;
}

/// Spin v is node 2v, and its opposite is node 2v + 1.
Graph double_frustrated(const Graph& graph, const State& flip, int threads) {
  std::vector<double> field(2 * std::size_t{graph.size()});
  std::vector<Edge> edges;
  for (const Spin v : graph.spins()) {
    field[2 * v] = flip[v] == 0 ? graph.field[v] : flip[v] * graph.field[v];
    field[2 * v + 1] = flip[v] == 0 ? -graph.field[v] : 0;
    for (const Arc arc : graph.arcs(v)) {
      const Spin u = graph.to[arc];
      if (u < v) continue;
      const Spin cross = flip[v] == 0 && graph.coupling[arc] < 0 ? 1 : 0;
      edges.push_back({2 * v, 2 * u + cross, graph.coupling[arc]});
      if (flip[v] == 0) edges.push_back({2 * v + 1, 2 * u + 1 - cross, graph.coupling[arc]});
    }
  }
  double no_repeats = 0;
  return build_graph(field, edges, threads, no_repeats);
}

}  // namespace

std::optional<Cut> settle_by_cut(const Graph& graph, Run& run) {
  if (is_ferromagnet(graph, run.threads())) return min_cut(graph, graph.field, run);
  const State flip = find_flips(graph);
  if (run.should_stop()) return std::nullopt;
  const Graph doubled = double_frustrated(graph, flip, run.threads());
  if (run.should_stop()) return std::nullopt;
  const std::optional<Cut> both = min_cut(doubled, doubled.field, run);
  if (!both) return std::nullopt;
  Cut cut{State(graph.size()), both->rounding};
  for (const Spin v : graph.spins()) {
    const int own = both->state[2 * v];
    cut.state[v] =
        static_cast<std::int8_t>(flip[v] != 0 ? own * flip[v] : (own - both->state[2 * v + 1]) / 2);
  }
  return cut;
}

}  // namespace spinbound
