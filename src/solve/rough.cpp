#include "solve/rough.hpp"

#include "numeric/functions.hpp"
#include "runtime/parallel.hpp"

namespace spinbound {

Interval rough_log_z(const Graph& graph, int threads) {
  // Each spin adds between |h| and |h| + ln 2, give or take its couplings.
  const Sum total = sum_each_index<Sum>(threads, graph.size(), [&](Sum& sum, Spin v) {
    sum.add(std::abs(graph.field[v]), graph.pull(v) / 2);
  });
  return total.bounds() + Interval{0, kLn2.hi} * graph.size();
}

Interval rough_probability(const Graph& graph, Spin v) {
  return logistic((Interval::exactly(graph.field[v]) + Interval::around(0, graph.pull(v))) * 2);
}

}  // namespace spinbound
