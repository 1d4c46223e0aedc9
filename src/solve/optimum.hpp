// The best state of a graph: by minimum cut, then by elimination, and last by search.
#pragma once

#include "model/graph.hpp"
#include "solve/report.hpp"

namespace spinbound {

struct Optimum {
  State state;
  /// No state's log weight exceeds this one's by more. Infinite if it was not to be proved.
  double gap = 0;
  /// Whether a search left a gap that counts, next to the couplings that it searched over.
  bool in_doubt = false;
};

/// Without `prove`, it is quick, and wants only a good state.
Optimum find_optimum(const Graph& graph, bool prove, EngineList& engines, Run& run);

}  // namespace spinbound
