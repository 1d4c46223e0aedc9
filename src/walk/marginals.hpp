// Marginals straight from the walk tree: one tree for a spin, and three for a pair.
#pragma once

#include <span>

#include "model/question.hpp"
#include "runtime/run.hpp"
#include "walk/weights.hpp"

namespace spinbound {

/// Narrows the answers to the questions listed in `open`, with trees of at most about `node_limit`
/// nodes. Returns how each of them ended.
std::vector<Ending> refine_marginals(const WalkGraph& graph, std::span<Question> questions,
                                     std::span<const std::uint32_t> open, std::size_t node_limit,
                                     Run& run);

}  // namespace spinbound
