// Every marginal from one elimination: run the steps backward, and hand each child the joint
// distribution of its scope.
#pragma once

#include <vector>

#include "eliminate/eliminator.hpp"

namespace spinbound {

struct ExactMarginals {
  std::vector<double> plus;  ///< P(+1), by spin.
  double error = 0;          ///< Bounds the error of each.
};

/// Returns false if the run was stopped.
bool backward_marginals(const Plan& plan, const Conditionals& conditionals,
                        ExactMarginals& marginals, Run& run);

}  // namespace spinbound
