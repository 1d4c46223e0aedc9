#include "model/rough.hpp"

#include "base/numeric/functions.hpp"
#include "base/runtime/parallel.hpp"

namespace spinbound {

Interval rough_best_weight(const Graph& graph, int threads) {
  // Each spin adds |h|, give or take its couplings.
  const Sum total = sum_each_index<Sum>(threads, graph.size(), [&](Sum& sum, Spin v) {
    sum.add(std::abs(graph.field[v]), graph.coupling_sum(v) / 2);
  });
  return total.bounds();
}

Interval rough_log_z(const Graph& graph, int threads) {
  return rough_best_weight(graph, threads) + Interval{0, kLn2.hi} * graph.size();
}

Interval rough_probability(const Graph& graph, Spin v) {
  return logistic((Interval::exactly(graph.field[v]) + Interval::around(0, graph.coupling_sum(v))) *
                  2);
}

Interval rough_chance_of_equal(Interval u_plus, Interval v_plus) {
  // Fréchet's bounds: from |p + q - 1| to 1 - |p - q|.
  const auto least_size = [](Interval x) { return std::max({x.lo, -x.hi, 0.0}); };
  const Interval one = Interval::exactly(1);
  const Interval most = one - Interval::exactly(least_size(u_plus - v_plus));
  return {least_size(u_plus + v_plus - one), std::min(most.hi, 1.0)};
}

}  // namespace spinbound
