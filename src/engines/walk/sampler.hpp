// The paper's sequential sampler, made exact. Each spin draws its uniform number first, and its
// interval is refined only until that number falls outside it: mostly at once.
#pragma once

#include <memory>

#include "base/runtime/graph_sampler.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// The graph must outlive the sampler.
/// Padding, and ties on whole trees, may each move a sample by `allowance` in total variation.
std::unique_ptr<PilotedSampler> make_walk_sampler(const Graph& graph, double allowance, Run& run);

}  // namespace spinbound
