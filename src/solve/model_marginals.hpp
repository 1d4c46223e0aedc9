// Certain marginals of a model, from those of the graph that is left when pins and leaves are
// folded away.
#pragma once

#include "model/model_data.hpp"
#include "model/question.hpp"
#include "solve/report.hpp"

namespace spinbound {

/// The questions name spins of the model.
Ending answer_for_model(const ModelData& model, std::span<Question> questions, EngineList& engines,
                        Run& run);

}  // namespace spinbound
