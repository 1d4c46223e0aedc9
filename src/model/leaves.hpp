// A spin with one neighbour sums out exactly into that neighbour's field. Repeating this removes
// every tree that hangs off the graph, however deep, before any method has to look at it.
#pragma once

#include <vector>

#include "base/numeric/functions.hpp"
#include "base/runtime/run.hpp"
#include "model/problem.hpp"

namespace spinbound {

/// A spin that was summed out. Given its parent, it is independent of all that remained.
struct Leaf {
  Spin spin;    ///< In the model.
  Spin parent;  ///< In the model.
  double field;
  double coupling;

  /// P(spin = +1) when the parent is `value`.
  [[nodiscard]] Interval plus_given(int value) const {
    return logistic(Interval::exactly(2 * field) + Interval::exactly(2 * value * coupling));
  }
};

/// Returns the leaves in the reverse order of their removal, so each after its parent. Spins of the
/// model that are listed in `keep` stay, and under method `weitz`, which follows the paper to the
/// letter, all do.
std::vector<Leaf> fold_leaves(Problem& problem, const Run& run, std::span<const Spin> keep = {});

}  // namespace spinbound
