// The walk tree's bound on influence. With the boundary's values left open, a root's interval
// covers its marginal under every boundary condition, so no change there moves it by more than the
// width.
#pragma once

#include "base/runtime/run.hpp"
#include "model/region.hpp"

namespace spinbound {

/// An upper bound on the total-variation distance that the boundary can cause on the targets. It
/// improves with the number of `nodes` that it may make.
double walk_influence_bound(const Region& region, double nodes, Run& run);

}  // namespace spinbound
