#include "solve/rough.hpp"

#include "numeric/functions.hpp"
#include "runtime/parallel.hpp"

namespace spinbound {
namespace {

Interval pull_range(const Graph& graph, Spin v) { return Interval::around(0, graph.pull(v)); }

}  // namespace

Interval rough_log_z(const Graph& graph, int threads) {
  // The spins alone, give or take every coupling.
  const Sum total = sum_each_index<Sum>(threads, graph.size(), [&](Sum& sum, Spin v) {
    sum.add(lone_log_z(graph.field[v]) + pull_range(graph, v) / 2);
  });
  return total.bounds();
}

Interval rough_probability(const Graph& graph, Spin v) {
  return logistic((Interval::exactly(graph.field[v]) + pull_range(graph, v)) * 2);
}

}  // namespace spinbound
