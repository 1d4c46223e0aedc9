// A quick guess at each spin's effective field, by belief propagation. It decides which spins are
// pinned, in what order and to which values. A poor guess costs time, never correctness.
#pragma once

#include "model/graph.hpp"
#include "runtime/run.hpp"

namespace spinbound {

Buffer<float> guess_fields(const Graph& graph, int rounds, Run& run);

}  // namespace spinbound
