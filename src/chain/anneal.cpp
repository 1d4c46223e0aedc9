#include "chain/anneal.hpp"

#include "chain/heat_bath.hpp"

namespace spinbound {

State anneal(const Graph& graph, int sweeps, std::uint64_t attempt, Run& run) {
  // The typical size of the field that a spin's neighbours make sets the temperatures.
  double typical = kUnderflow;
  State state(graph.size());
  for (const Spin v : graph.spins()) {
    typical += graph.pull(v) / std::sqrt(graph.degree(v) + 1.0) / graph.size();
    state[v] = graph.field[v] < 0 ? -1 : 1;
  }
  constexpr int kQuenchSweeps = 3;
  for (int sweep = 0; sweep < sweeps + kQuenchSweeps && !run.should_stop(); ++sweep) {
    const double temperature = sweep < sweeps ? typical * (1.0 - 0.9 * sweep / sweeps) : kUnderflow;
    SweepThresholds thresholds({.index = attempt, .pilot = true}, sweep);
    for (const Spin v : graph.spins()) {
      const double field = local_field(graph, state, v).lo / temperature;
      state[v] = thresholds.decide(v, Interval::exactly(field)) > 0 ? 1 : -1;
    }
  }
  return state;
}

}  // namespace spinbound
