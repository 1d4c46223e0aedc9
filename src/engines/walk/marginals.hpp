// Marginals straight from the walk tree: one tree for a spin, and three for a pair.
#pragma once

#include <span>

#include "base/runtime/run.hpp"
#include "engines/walk/weights.hpp"
#include "model/question.hpp"

namespace spinbound {

/// How far the trees of one round go.
struct TreeLimits {
  std::size_t nodes;       ///< About the most in one tree.
  double width = 0;        ///< This is good enough for now, even if a question's goal is smaller.
  bool are_small = false;  ///< Whether nearly all trees will end far below the limit.
};

/// Tightens the answers to the questions listed in `open`. Returns how each of them ended.
std::vector<Ending> refine_marginals(const WalkGraph& graph, std::span<Question> questions,
                                     std::span<const std::uint32_t> open, TreeLimits limits,
                                     Run& run);

}  // namespace spinbound
