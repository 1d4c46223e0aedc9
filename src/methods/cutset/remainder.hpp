// ln Z of the spins that a cutset leaves, given the cutset. A cluster that is too wide gives up a
// few more spins to it: the surest of those on which elimination gets stuck.
#pragma once

#include "engines/eliminate/clusters.hpp"
#include "engines/walk/weights.hpp"
#include "methods/cutset/islands.hpp"
#include "methods/cutset/trimmer.hpp"

namespace spinbound {

struct RemainderRequest {
  int width = 0;  ///< Of the widest table.
  Trimming trimming;
  /// With another solver than the default, memory is allowed for conditionals.
  std::optional<ClusterSolver> solver = {};
  /// If not null, its clusters are solved apart where they are too wide.
  const Islands* islands = nullptr;
  bool reduces = false;  ///< See ExactRequest.
};

struct Remainder {
  Sum log_z;      ///< Given the cutset.
  double work;    ///< In Plan::work.
  bool complete;  ///< False if some cluster has only rough bounds.
};

/// `pinned` holds the cutset's values, and gains those of any further spins, taken from `order`.
/// If the run is stopped the result is of no use.
Remainder eliminate_remainder(const Graph& graph, const PinOrder& order,
                              const RemainderRequest& asked, State& pinned, Run& run);

}  // namespace spinbound
