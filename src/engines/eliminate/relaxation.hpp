// A relaxation makes a graph narrow by leaving out edges, as few and as weak as can be found
// quickly. The bounds that hold at any field strength eliminate what is kept exactly, and pay only
// for what is dropped.
#pragma once

#include <vector>

#include "base/runtime/run.hpp"
#include "engines/eliminate/plan.hpp"

namespace spinbound {

/// About the most that relax() and the bounds on its result take for each arc, beside their tables.
inline constexpr double kRelaxedArcBytes = 72;

struct Relaxation {
  std::vector<Spin> order;    ///< Of elimination.
  std::vector<Edge> kept;     ///< They form the narrow graph.
  std::vector<Edge> dropped;  ///< In each, u comes before v.
  double cost = 0;            ///< About how much the dropped edges matter.

  /// Marks an end of each dropped edge, so that the others form a narrow graph.
  [[nodiscard]] State cutset() const;
};

/// The best of several tries; the kept edges have at most this table width in the order given.
Relaxation relax(const Graph& graph, int width, Run& run);

}  // namespace spinbound
