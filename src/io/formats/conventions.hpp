// Other fields write a model as an energy to lower, over spins or bits, or as a cut to raise. The
// signs and factors that turn those into our terms are all here, with their rounding.
#pragma once

#include "model/model_data.hpp"

namespace spinbound {

// For weight = exp(-beta * energy). The variables are bits, x = (1 + s) / 2, if `model.binary` is
// set, and spins otherwise. These throw InputError with the cause alone.

/// Adds bias * x_v to the energy.
void add_linear_energy(ModelData& model, Spin v, double bias);

/// Adds bias * x_u * x_v to the energy.
void add_quadratic_energy(ModelData& model, Spin u, Spin v, double bias);

/// Multiplies by exp(beta * weight) the states in which two different spins disagree.
void add_cut_edge(ModelData& model, Spin u, Spin v, double weight);

}  // namespace spinbound
