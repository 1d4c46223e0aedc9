#include "io/formats/conventions.hpp"

#include <fmt/core.h>

#include "spinbound/error.hpp"

namespace spinbound {
namespace {

struct DividedTerm {
  double value;
  double error;
};

/// Dividing by a power of two is exact unless the result is subnormal.
DividedTerm divide_term(double term, double power_of_two) {
  if (!std::isfinite(term)) {
    throw InputError(fmt::format("a term must be a finite number, not {}", std::abs(term)));
  }
  const double value = term / power_of_two;
  return {value, value * power_of_two == term ? 0 : kUnderflow};
}

}  // namespace

void add_linear_energy(ModelData& model, Spin v, double bias) {
  if (!model.binary) return model.add_field(v, -bias);
  if (bias == kInfinity) return model.pin(v, -1);
  const auto [half, error] = divide_term(-bias, 2);
  model.add_field(v, half, error);
  model.add_offset(half, error);
}

void add_quadratic_energy(ModelData& model, Spin u, Spin v, double bias) {
  const auto [term, error] = divide_term(-bias, model.binary ? 4 : 1);
  model.add_coupling(u, v, term, error);
  if (!model.binary) return;
  model.add_field(u, term, error);
  model.add_field(v, term, error);
  model.add_offset(term, error);
}

void add_cut_edge(ModelData& model, Spin u, Spin v, double weight) {
  const auto [half, error] = divide_term(weight, 2);
  model.add_coupling(u, v, -half, error);
  model.add_offset(half, error);
}

}  // namespace spinbound
