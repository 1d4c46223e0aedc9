#include "engines/search/quantised_terms.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engines/search/cooling.hpp"

namespace spinbound {
namespace {

/// The size of the largest local field. The rest of the range is room for rounding; on a hub with
/// thousands of arcs even that can be passed, which costs no more than a poor move.
constexpr double kFullRange = 30'000;

void quantise_row(const Graph& graph, Spin v, QuantisedTerms& terms) {
  const double scale = temperature_scale(graph, v);
  const double largest =
      std::max({graph.strength(v) / 16, scale, std::numeric_limits<double>::min()});
  const auto in_units = [&](double term) { return term / largest * (kFullRange / 16); };
  // Each rounding is carried to the next arc, or a hub's many small couplings would all vanish.
  double exact = 0;
  std::int64_t rounded = 0;
  for (const Arc arc : graph.arcs(v)) {
    exact += 2 * in_units(graph.coupling[arc]);
    const std::int64_t rise = std::llrint(exact) - rounded;
    terms.rise[arc] = static_cast<std::int16_t>(rise);
    rounded += rise;
  }
  terms.rows[v] = {static_cast<std::int16_t>(std::llrint(in_units(graph.field[v]) - exact / 2)),
                   static_cast<std::int16_t>(16 * in_units(scale))};
}

}  // namespace

QuantisedTerms quantise(const Graph& graph, Meter& meter) {
  constexpr double kCostInPasses = 5;
  QuantisedTerms terms{Buffer<QuantisedTerms::Row>(graph.size()),
                       Buffer<std::int16_t>(graph.to.size())};
  meter.pass(graph, kCostInPasses, [&](IndexRange spins) {
    for (const Spin v : spins) quantise_row(graph, v, terms);
  });
  return terms;
}

}  // namespace spinbound
