// Samples of the part of a mixture in which some pin is flipped: pick which pin is the first to be,
// and couple the other spins from the past given that.
#pragma once

#include <memory>

#include "model/graph.hpp"
#include "targets/mixture.hpp"
#include "targets/sample_source.hpp"

namespace spinbound {

/// The mixture must have a sampled part. Both it and the graph must outlive the source.
std::unique_ptr<SampleSource> first_flip_source(const Graph& graph, const Mixture& mixture,
                                                Run& run);

}  // namespace spinbound
