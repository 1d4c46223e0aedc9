#include "engines/anneal/whole_terms.hpp"

#include <numeric>

#include "base/numeric/interval.hpp"
#include "engines/anneal/term_adder.hpp"

namespace spinbound {
namespace {

/// With more edges at one spin, coarse rounding could take all the room of its local field.
constexpr std::uint32_t kMostCoarseDegree = 8192;

/// A number in [0, 1) that depends only on the two spins, in either order, and follows no pattern.
double lot_of(Spin u, Spin v) {
  std::uint64_t bits = (std::uint64_t{std::min(u, v)} << 32 | std::max(u, v)) + 1;
  for (int round = 0; round < 3; ++round) bits = (bits ^ bits >> 31) * 0x9e3779b97f4a7c15;
  return static_cast<double>(bits >> 32) * 0x1p-32;
}

IndexRange arcs_with_terms(const RealTerms& terms, Spin v) {
  return terms.coupling.empty() ? IndexRange{0, 0} : terms.graph.arcs(v);
}

}  // namespace

double RealTerms::unit(Grain grain) const {
  double least = 0x1p-900;
  for (const Spin v : graph.spins()) {
    if (grain == Grain::kCoarse && graph.degree(v) > kMostCoarseDegree) return kInfinity;
    double strength = std::abs(field[v]);
    for (const Arc arc : arcs_with_terms(*this, v)) strength += std::abs(coupling[arc]);
    // Rounding by lot adds under a unit to each term, and rounding to the nearest at most doubles
    // it.
    const double room = grain == Grain::kCoarse ? 0x1p15 - graph.degree(v) - 2 : 0x1p24;
    least = std::max(least, 1.001 * strength / room);
  }
  return std::ldexp(2.0, std::ilogb(least));
}

double RealTerms::norm() const {
  return std::sqrt(std::inner_product(field.begin(), field.end(), field.begin(), 0.0) +
                   std::inner_product(coupling.begin(), coupling.end(), coupling.begin(), 0.0) / 2);
}

WholeTerms::WholeTerms(RealTerms& terms, Grain grain)
    : unit(terms.unit(grain)), field(terms.field.size()), coupling(terms.coupling.size()) {
  const auto take_units = [&](double& term, Spin u, Spin v) {
    const double units =
        grain == Grain::kCoarse ? std::floor(term / unit + lot_of(u, v)) : std::rint(term / unit);
    term -= units * unit;
    return static_cast<std::int32_t>(units);
  };
  for (const Spin v : terms.graph.spins()) {
    field[v] = take_units(terms.field[v], v, v);
    for (const Arc arc : arcs_with_terms(terms, v))
      coupling[arc] = take_units(terms.coupling[arc], terms.graph.to[arc], v);
  }
}

LaneSums log_weights(const Graph& graph, const WholeTerms& terms, std::span<const Lanes> spins) {
  TermAdder adder;
  for (const Spin v : graph.spins()) {
    adder.add(spins[v], terms.field[v]);
    if (terms.coupling.empty()) continue;
    for (const Arc arc : graph.arcs(v)) {
      if (graph.to[arc] < v) adder.add(~(spins[v] ^ spins[graph.to[arc]]), terms.coupling[arc]);
    }
  }
  return adder.sums();
}

}  // namespace spinbound
