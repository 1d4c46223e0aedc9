// Improves an order of elimination by simulated annealing on its contraction tree, as tensor
// network codes do. On sparse random graphs it is several spins narrower than minimum fill.
//
// The leaves of the tree are the edges. A node joins two tables, at a cost of 2^(their spins), and
// keeps the spins that are also outside it. A move turns ((A, B), C) into ((A, C), B).
#pragma once

#include <vector>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Of one move in the anneal of a contraction tree.
inline constexpr double kOrderMoveWork = 20;

inline constexpr Spin kMaxAnnealedSpins = 512;

struct Anneal {
  double passes;      ///< The moves that are tried for each edge.
  double first_beta;  ///< For ln of the cost. At 0.1 it forgets the order, and at 10 keeps most.
  std::uint64_t seed;
};

/// `order` holds every spin, before and after.
void anneal_order(const Graph& graph, const Anneal& anneal, std::vector<Spin>& order, Run& run);

}  // namespace spinbound
