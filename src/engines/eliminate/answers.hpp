// Answers the questions about one cluster by elimination.
#pragma once

#include "engines/eliminate/eliminator.hpp"
#include "model/question.hpp"

namespace spinbound {

/// `questions` name spins of the cluster's own graph, and are sorted by their first spin. Returns
/// ln Z, or nothing if the run was stopped.
std::optional<Sum> answer_exactly(const Graph& graph, const Plan& plan,
                                  std::span<Question> questions, Eliminator& eliminator, Run& run);

}  // namespace spinbound
