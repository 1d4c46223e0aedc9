// The paper's disagreement percolation: a change on the boundary reaches a spin only along a path
// of open spins, where each is open with probability M.
#pragma once

#include "base/runtime/run.hpp"
#include "model/region.hpp"

namespace spinbound {

/// An upper bound on the probability that an open path joins the boundary to a target. It improves
/// with the number of `nodes` that it may visit.
double percolation_bound(const Region& region, double nodes, Run& run);

}  // namespace spinbound
