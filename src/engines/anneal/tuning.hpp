// The settings of the annealing engine.
#pragma once

namespace spinbound {

struct KernelTuning {
  /// From this mean degree on, rows may share their quads, and one side of a
  /// bipartite graph is summed out. Below it, the logarithms cost more than they save.
  double dense_degree = 12;
};

}  // namespace spinbound
