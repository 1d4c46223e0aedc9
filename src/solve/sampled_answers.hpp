// Marginals from exact samples, with intervals that all hold at once with a stated confidence.
#pragma once

#include "solve/pinned_answers.hpp"
#include "solve/report.hpp"

namespace spinbound {

/// Narrows the answers towards their goals. With a `mixture`, whose questions these must be, only
/// its sampled part is sampled. The run must have a confidence.
Ending answer_by_sampling(const Graph& graph, std::span<Question> questions,
                          const std::optional<Mixture>& mixture, EngineList& engines, Run& run);

}  // namespace spinbound
