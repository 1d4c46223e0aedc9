// The settings of the rounds in which method `walk` bounds marginals.
#pragma once

#include <cstddef>

namespace spinbound {

struct RoundTuning {
  std::size_t pilot_questions = 64;  ///< With 16 times this many questions, so many go first.
  double first_node_limit = 32;      ///< Of a tree in the first round.
  double last_pilot_limit = 16384;   ///< The trees of the pilot grow no larger.
  double sided_limit = 1024;         ///< From this limit on, trees carry guesses.
  double grove_below = 300;      ///< In nodes: trees that are smaller on average grow side by side.
  double open_leaves_above = 8;  ///< In nodes for each arc: a round above it tabulates its leaves.
};

}  // namespace spinbound
