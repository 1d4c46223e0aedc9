// Sets of spins that some of a graph's edges connect, found breadth first.
#pragma once

#include <vector>

#include "model/graph.hpp"

namespace spinbound {

/// Makes `set` the spins that `root` reaches. `takes(v, arc)` is asked once of each arc out of each
/// spin v of the set, and says whether its other end joins, which no spin may do twice.
template <class Takes>
void grow_set(const Graph& graph, Spin root, std::vector<Spin>& set, const Takes& takes) {
  set.assign(1, root);
  for (std::size_t next = 0; next < set.size(); ++next) {
    const Spin v = set[next];
    for (const Arc arc : graph.arcs(v)) {
      if (takes(v, arc)) set.push_back(graph.to[arc]);
    }
  }
}

/// Calls `take` with each set that the arcs which pass `joins(v, arc)` connect, among the spins
/// that are 0 in `left_out`. That is asked only where the other end is in no set yet.
template <class Joins, class Take>
void for_each_set(const Graph& graph, State left_out, const Joins& joins, const Take& take) {
  std::vector<Spin> set;
  for (const Spin root : graph.spins()) {
    if (std::exchange(left_out[root], 1) != 0) continue;
    grow_set(graph, root, set, [&](Spin v, Arc arc) {
      std::int8_t& is_taken = left_out[graph.to[arc]];
      return is_taken == 0 && joins(v, arc) && ++is_taken == 1;
    });
    take(std::span<const Spin>(set));
  }
}

/// For each spin, 1 or -1, so that the two ends of each edge of some spanning forest have the
/// product `sign(arc)`.
template <class Sign>
State signs_along_forest(const Graph& graph, const Sign& sign) {
  State signs(graph.size(), 1);
  const auto pass_on = [&](Spin v, Arc arc) {
    signs[graph.to[arc]] = static_cast<std::int8_t>(signs[v] * sign(arc));
    return true;
  };
  for_each_set(graph, State(graph.size(), 0), pass_on, [](std::span<const Spin>) {});
  return signs;
}

}  // namespace spinbound
