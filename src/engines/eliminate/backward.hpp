// Every marginal from one elimination: run the steps backward, and hand each child the joint
// distribution of its scope.
#pragma once

#include <vector>

#include "engines/eliminate/eliminator.hpp"

namespace spinbound {

struct ExactMarginals {
  std::vector<double> plus;  ///< P(+1), by spin.
  /// P(both ends are equal), by arc from the end that is eliminated first. Empty if not asked for.
  std::vector<double> equal;
  std::vector<double> entropy;  ///< Of each spin given its scope, where asked for. Not certified.
  double error = 0;             ///< Bounds the error of each.

  [[nodiscard]] Interval plus_of(Spin v) const {
    return intersect(Interval::around(plus[v], error), kAnyProbability);
  }
};

struct BackwardExtras {
  bool edges = false;
  std::span<const std::int8_t> entropy_at = {};  ///< Marks spins.
};

/// Returns nothing if the run was stopped.
std::optional<ExactMarginals> backward_marginals(const Graph& graph, const Plan& plan,
                                                 const Conditionals& conditionals,
                                                 const BackwardExtras& extras, Run& run);

}  // namespace spinbound
