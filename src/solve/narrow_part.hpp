// The components of a graph whose tables of conditionals fit in memory all at once, as one graph
// with one plan. Whatever needs the tables after the elimination starts here.
#pragma once

#include "eliminate/plan.hpp"
#include "runtime/run.hpp"

namespace spinbound {

struct NarrowPart {
  std::vector<Spin> spins;  ///< In the whole graph, in order.
  State marked;             ///< 1 for each of them.
  Graph graph;
  Plan plan;
  /// The least work of a component that was left out only because of `max_work`.
  double next_work = kInfinity;
};

NarrowPart find_narrow_part(const Graph& graph, double max_work, double bytes, Run& run);

}  // namespace spinbound
