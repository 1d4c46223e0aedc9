// Operations on all the terms of a model at once.
#pragma once

#include <vector>

#include "model/model_data.hpp"

namespace spinbound {

/// Each edge once, as and where the model first gives it, with its repeats added up.
std::vector<Edge> distinct_edges(const ModelData& model);

/// Throws InputError unless all the terms together, times `beta`, are far from overflow.
void require_finite_sums(const ModelData& model, double beta = 1, int threads = 1);

/// The model whose weights at beta = 1 are this one's at `beta`, for writing: it keeps no record of
/// the rounding.
Model scaled_by(const Model& model, double beta);

}  // namespace spinbound
