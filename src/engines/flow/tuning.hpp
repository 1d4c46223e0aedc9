// The settings of minimum cuts.
#pragma once

#include <cstddef>

namespace spinbound {

struct FlowTuning {
  std::size_t block_spins = 32768;  ///< Of one block that is cut by itself; a power of two.
  /// Once the trees of a block have looked at so many arcs for each spin, pushing takes over.
  double tree_arcs = 48;
};

}  // namespace spinbound
