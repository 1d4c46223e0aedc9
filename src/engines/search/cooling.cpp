#include "engines/search/cooling.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace spinbound {
namespace {

/// Where an anneal turns into a quench.
constexpr double kCold = 0.1;
/// The share of an anneal's passes from cold down to zero.
constexpr double kQuenchShare = 0.05;

}  // namespace

double temperature_scale(const Graph& graph, Spin v) {
  const double sum = graph.coupling_sum(v);
  if (sum == 0) return 0;
  double squares = 0;  // Of shares of the sum, since the couplings' own could overflow.
  for (const Arc arc : graph.arcs(v)) {
    const double share = graph.coupling[arc] / sum;
    squares += share * share;
  }
  return sum * std::sqrt(squares);
}

Cooling::Cooling(double start, double passes)
    : start_(start),
      passes_(std::max(static_cast<int>(passes), 3)),
      quench_(std::max(static_cast<int>(passes * kQuenchShare), 2)),
      left_(passes_) {}

double Cooling::next() {
  assert(!finished());
  if (--left_ < quench_) return kCold * left_ / quench_;
  return kCold + (start_ - kCold) * (left_ - quench_) / (passes_ - quench_);
}

}  // namespace spinbound
