// The settings of walk trees.
#pragma once

#include <cstddef>
#include <cstdint>

namespace spinbound {

struct WalkTuning {
  int node_work = 20;                       ///< Of making a node. Whole, so that sums are exact.
  int max_depth = 2000;                     ///< Of a stored tree, which recurses.
  std::uint32_t nodes_in_cache = 4096;      ///< A larger tree forgets what its last pass adds.
  std::size_t grove_trees = 32;             ///< That grow side by side...
  std::size_t grove_nodes = 65536;          ///< ...and the most that they hold together.
  std::size_t links_between_polls = 32768;  ///< About 50 microseconds.
  std::size_t pilot_terms = 4096;  ///< With 8 times this many terms, so many find the floor first.
  double costly_pass = 5e6;        ///< In nodes. Shorter passes over the terms always grow fast.
};

}  // namespace spinbound
