// The components of a graph that have frontiers, as one graph that is swept from end to end.
#pragma once

#include "engines/sweep/frontiers.hpp"
#include "model/clusters.hpp"

namespace spinbound {

struct SweptPart {
  Graph graph;                      ///< Its spins are in their old order.
  State taken;                      ///< Marks them in the whole graph...
  Buffer<Spin> index;               ///< ...and gives each its new index, or kNoSpin.
  std::vector<Frontiers> headings;  ///< None if no component has frontiers.

  [[nodiscard]] bool is_whole() const { return graph.size() == taken.size(); }
};

/// Looks only at the components at `roots`.
SweptPart find_swept_part(const Graph& graph, Clusters& clusters, std::span<const Spin> roots,
                          Run& run);

}  // namespace spinbound
