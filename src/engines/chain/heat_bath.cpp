#include "engines/chain/heat_bath.hpp"

#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

double half_logit(double u) { return std::log(u / (1 - u)) / 2; }

}  // namespace

const PassThresholds::Ends& PassThresholds::cell_ends() {
  static const Ends ends = [] {
    Ends table{};
    for (std::size_t i = 1; i < kCells; ++i) table[i] = half_logit(static_cast<double>(i) / kCells);
    table.front() = -kInfinity;
    table.back() = kInfinity;
    return table;
  }();
  return ends;
}

double PassThresholds::exact(Spin v, std::uint64_t cell, Interval bracket) const {
  // 43 more bits, so that the sum is exact and below 1.
  const std::uint64_t detail = RandomStream(draw_, Purpose::kChainDetail, pass_, v).bits() >> 21;
  const double u = static_cast<double>(cell << 43 | detail) * 0x1p-53;
  return bracket.clamp(half_logit(u));
}

double update_error(const Graph& graph) {
  double worst = 0;
  for (const Spin v : graph.spins()) {
    worst = std::max(worst, graph.degree(v) * graph.strength(v));
  }
  return worst * kRoundoff + kFunctionError;
}

}  // namespace spinbound
