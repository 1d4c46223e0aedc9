#include "engines/search/local_moves.hpp"

#include <cassert>
#include <cmath>

#include "engines/search/cooling.hpp"

namespace spinbound {
namespace {

/// Gathers in `cluster` the spins joined to `root` through spins on its side, and returns what
/// flipping them adds. A side is -1 or +1, and is doubled once its spin has been gathered.
double gather_cluster(const Graph& graph, const State& state, Spin root, State& sides,
                      Buffer<Spin>& cluster, Meter& meter) {
  const std::int8_t side = sides[root];
  const auto gathered = static_cast<std::int8_t>(2 * side);
  cluster.assign(1, root);
  sides[root] = gathered;
  double gain = 0;
  for (std::size_t next = 0; next < cluster.size() && meter.visit(graph, cluster[next]); ++next) {
    const Spin v = cluster[next];
    double outer_field = graph.field[v];
    for (const Arc arc : graph.arcs(v)) {
      const Spin u = graph.to[arc];
      outer_field += graph.coupling[arc] * (state[u] * static_cast<int>(sides[u] * side < 0));
      if (sides[u] != side) continue;
      sides[u] = gathered;
      cluster.push_back(u);
    }
    gain -= 2 * state[v] * outer_field;
  }
  return gain;
}

}  // namespace

void descend(const Graph& graph, State& state, Meter& meter) {
  const double end = meter.work() + kLongestDescent * Meter::visiting_work(graph);
  Buffer<std::uint8_t> waiting(graph.size(), 1);  // Whether a visit to the spin is still to come.
  Buffer<Spin> next;                              // The spins for the next round.
  const auto settle = [&](const auto& spins) {
    for (const Spin v : spins) {
      if (!meter.visit(graph, v)) return;
      waiting[v] = 0;
      const double gain = -graph.flip_cost(state, v);
      // A gain that may be only rounding could lead round in a circle.
      if (gain <= 0 || gain <= 4 * kRoundoff * graph.degree(v) * graph.strength(v)) continue;
      state[v] = static_cast<std::int8_t>(-state[v]);
      for (const Spin u : graph.neighbours(v)) {
        if (std::exchange(waiting[u], 1) == 0) next.push_back(u);
      }
    }
  };
  settle(graph.spins());
  while (!next.empty() && meter.work() < end && !meter.stopped()) settle(std::exchange(next, {}));
}

void metropolis_pass(const Graph& graph, State& state, double temperature, RandomStream& random,
                     Meter& meter) {
  for (Spin v = 0; v < graph.size() && meter.visit(graph, v); ++v) {
    const double allowance = -std::log(1 - random.uniform()) * temperature;
    if (graph.flip_cost(state, v) < allowance * temperature_scale(graph, v)) {
      state[v] = static_cast<std::int8_t>(-state[v]);
    }
  }
}

bool outweighs(const Graph& graph, const State& a, const State& b, Meter& meter) {
  double lead = 0;  // Only the terms that differ go in, so large ones cannot hide small ones.
  for (Spin v = 0; v < graph.size() && meter.visit(graph, v); ++v) {
    if (a[v] == b[v]) continue;
    lead += graph.field[v] * a[v];
    for (const Arc arc : graph.arcs(v)) {
      const Spin u = graph.to[arc];
      if (a[u] == b[u]) lead += graph.coupling[arc] * a[u] * a[v];
    }
  }
  return lead > 0 && !meter.stopped();
}

void cross_over(const Graph& graph, State& state, State donor, Meter& meter) {
  assert(state.size() == graph.size() && donor.size() == graph.size());
  State sides = std::move(donor);
  std::transform(sides.begin(), sides.end(), state.begin(), sides.begin(), std::multiplies());
  Buffer<Spin> cluster;
  for (const int side : {-1, 1}) {
    for (const Spin root : graph.spins()) {
      if (sides[root] != side) continue;
      const double gain = gather_cluster(graph, state, root, sides, cluster, meter);
      if (meter.stopped()) return;
      // Ties are taken, so that the state drifts along plateaus.
      if (gain < 0) continue;
      for (const Spin v : cluster) state[v] = static_cast<std::int8_t>(-state[v]);
    }
  }
}

}  // namespace spinbound
