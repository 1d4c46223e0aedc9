// The marginal of Algorithms 1 and 2, as published: the walk tree to a fixed depth, with +1 beyond
// it. Moving the boundary one spin at a time shows that this is within the sum, over the walks that
// reach the boundary, of the product of M along them.
#pragma once

#include <vector>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Bounds the recursion.
inline constexpr int kMaxWalkDepth = 2000;

class FixedDepthTree {
 public:
  struct Marginal {
    double plus;
    /// The bound above, and rounding. It depends on which spins are pinned, not on their values.
    double error;
  };

  FixedDepthTree(const Graph& graph, Run& run);

  /// Spins up to `depth` steps from the root are free. `pinned` is 0 for a free spin. Once the run
  /// is stopped, the boundary is moved in, which the error shows.
  Marginal marginal(Spin root, int depth, std::span<const std::int8_t> pinned);

 private:
  struct Subtree {
    double field;      // Half the log odds of its root.
    double rounding;   // Of the field.
    double influence;  // Of the boundary on its root.
  };

  Subtree descend(Spin v, int depth);

  const Graph& graph_;
  Run& run_;
  std::vector<double> influence_;  // M, for each spin.
  std::vector<Spin> next_;         // Where the current walk goes from each spin on it.
  std::span<const std::int8_t> pinned_;
  std::size_t arcs_since_poll_ = 0;  // Of Run::should_stop.
};

}  // namespace spinbound
