// Marginals where walks are too slow and the graph too wide: eliminate with a cutset of very sure
// spins pinned. The result is off by no more than the chance that any of them is flipped, and the
// walk tree bounds that. Whatever is left can be estimated from samples of that rare event alone.
#pragma once

#include <optional>

#include "base/runtime/run.hpp"
#include "methods/cutset/tuning.hpp"
#include "model/graph.hpp"
#include "targets/mixture.hpp"

namespace spinbound {

/// The most nodes in the pilot tree of one spin.
inline constexpr double kMixturePilotNodes = 4000;

/// Answers the questions listed in `open`, and brings the unknown part towards `width`. Nothing if
/// the run was stopped first.
std::optional<Mixture> split_by_cutset(const Graph& graph, std::span<const Question> questions,
                                       std::span<const std::uint32_t> open,
                                       const MixtureLevel& level, double width, Run& run);

}  // namespace spinbound
