// Most flow goes just one or two steps, and needs no search.
#pragma once

#include "base/runtime/parallel.hpp"
#include "engines/flow/network.hpp"

namespace spinbound {

/// Pushes such flow within a range of spins. No open arc then leads from an excess to a deficit
/// there. Of the nodes, it keeps only the excesses true.
void push_along_short_paths(FlowNetwork& network, Piece range);

}  // namespace spinbound
