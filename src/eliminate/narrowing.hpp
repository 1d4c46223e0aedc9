// Makes a graph narrow by leaving out edges, as few and as weak as can be found quickly. The bounds
// that hold at any field strength eliminate what is kept exactly, and pay only for what is dropped.
#pragma once

#include <vector>

#include "eliminate/plan.hpp"

namespace spinbound {

struct Narrowing {
  std::vector<Spin> order;
  std::vector<Edge> kept;
  std::vector<Edge> dropped;  ///< In each, u comes before v.
  double cost = 0;            ///< About how much the dropped edges matter.

  /// Marks an end of each dropped edge, so that the others form a narrow graph.
  [[nodiscard]] State cutset() const;
};

/// The best of several tries; the kept edges have at most this width in the order given.
Narrowing narrow_by_edges(const Graph& graph, int width);

/// One that drops all the edges at some spins but their strongest. Each `variant` picks other
/// spins.
Narrowing narrow_at_random(const Graph& graph, int width, std::uint64_t variant);

}  // namespace spinbound
