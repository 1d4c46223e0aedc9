#include "engines/theory/constants.hpp"

#include <numbers>

#include "base/numeric/functions.hpp"

namespace spinbound {

double max_influence(double field, double coupling_sum) {
  if (coupling_sum == 0) return 0;
  // Of the two equal forms, this one subtracts small numbers when the field is strong.
  const Interval against =
      Interval::around(-std::abs(field), 0) + Interval::around(0, coupling_sum);
  const Interval chance = logistic(against * 2);
  return std::min(1.0, up(chance.hi - chance.lo));
}

Constants::Constants(const Graph& graph) : spins_(graph.size()) {
  for (const Spin v : graph.spins()) {
    max_degree = std::max(max_degree, graph.degree(v));
    if (std::abs(graph.field[v]) >= weakest_field) continue;
    weakest = v;
    weakest_field = std::abs(graph.field[v]);
  }
  for (const double coupling : graph.coupling)
    max_coupling = std::max(max_coupling, std::abs(coupling));
}

double Constants::theorem_field_sd() const {
  // P(|h| < h0) is at most h0 times twice the Gaussian's peak density.
  return std::sqrt(2 / std::numbers::pi) * h0() * 16 * degree() * degree();
}

std::optional<std::uint64_t> Constants::glauber_steps(double eps) const {
  if (spins_ == 0) return 0;
  if (weakest_field < uniform_h0()) return std::nullopt;
  // Each step shrinks the expected Hamming distance, at most n, by 1 - contraction / n.
  const double contraction =
      1 - up(degree() * max_influence(weakest_field, degree() * max_coupling));
  const double n = spins_;
  const double steps = n * (std::log(n) - std::log(std::min(eps, 1.0))) / contraction;
  if (contraction <= 0 || steps > 1e18) return std::nullopt;
  return static_cast<std::uint64_t>(std::ceil(steps * (1 + 1e-9)));
}

}  // namespace spinbound
