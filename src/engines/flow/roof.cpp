#include "engines/flow/roof.hpp"

#include "engines/footprint.hpp"
#include "model/sets.hpp"

namespace spinbound {
namespace {

/// Of the doubled graph and its network, for each arc of the first graph.
constexpr double kDoubledArcBytes = 48;

/// The flips that make each component a ferromagnet; 0 throughout one that is frustrated.
State find_flips(const Graph& graph) {
  const auto sign = [&](Arc arc) { return graph.coupling[arc] < 0 ? -1 : 1; };
  State flip = signs_along_forest(graph, sign);
  std::vector<Spin> component;
  for (const Spin v : graph.spins()) {
    for (const Arc arc : graph.arcs(v)) {
      if (flip[v] * flip[graph.to[arc]] * sign(arc) >= 0) continue;
      flip[v] = 0;
      grow_set(graph, v, component,
               [&](Spin, Arc out) { return std::exchange(flip[graph.to[out]], 0) != 0; });
    }
  }
  return flip;
}

/// Spin v is node 2v, and its opposite is node 2v + 1.
Graph double_frustrated(const Graph& graph, const State& flip) {
  Graph doubled;
  doubled.to.reserve(2 * graph.to.size());
  doubled.coupling.reserve(2 * graph.to.size());
  for (const Spin v : graph.spins()) {
    const bool frustrated = flip[v] == 0;
    for (const Spin opposite : {0U, 1U}) {
      // A spin that is not frustrated needs no opposite, which is left with no terms.
      const int sign = opposite == 0 ? (frustrated ? 1 : flip[v]) : (frustrated ? -1 : 0);
      doubled.field.push_back(sign * graph.field[v]);
      for (const Arc arc : sign == 0 ? IndexRange{} : graph.arcs(v)) {
        const Spin cross = frustrated && graph.coupling[arc] < 0 ? 1 : 0;
        doubled.to.push_back(2 * graph.to[arc] + (opposite ^ cross));
        doubled.coupling.push_back(graph.coupling[arc]);
      }
      doubled.first.push_back(static_cast<Arc>(doubled.to.size()));
    }
  }
  return doubled;
}

}  // namespace

std::optional<Cut> settle_by_cut(const Graph& graph, Run& run) {
  if (is_ferromagnet(graph, run.threads())) return min_cut(graph, graph.field, run);
  if (!has_room_for_arcs(graph, kDoubledArcBytes, run)) return std::nullopt;
  const State flip = find_flips(graph);
  if (run.should_stop()) return std::nullopt;
  const Graph doubled = double_frustrated(graph, flip);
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
