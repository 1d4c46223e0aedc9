// Chooses between the engines for the marginals of a graph.
#pragma once

#include "model/graph.hpp"
#include "model/question.hpp"
#include "solve/report.hpp"

namespace spinbound {

/// Narrows each answer towards its goal. The spins of a pair must be in one component.
Ending answer_questions(const Graph& graph, std::span<Question> questions, EngineList& engines,
                        Run& run);

}  // namespace spinbound
