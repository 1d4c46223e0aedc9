#include "search/cooling.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace spinbound {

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

Cooling::Cooling(double start, double sweeps, const SearchTuning& tuning)
    : start_(start),
      cold_(tuning.cold),
      sweeps_(std::max(static_cast<int>(sweeps), 3)),
      quench_(std::max(static_cast<int>(sweeps * tuning.quench_share), 2)),
      left_(sweeps_) {}

double Cooling::next() {
  assert(!finished());
  if (--left_ < quench_) return cold_ * left_ / quench_;
  return cold_ + (start_ - cold_) * (left_ - quench_) / (sweeps_ - quench_);
}

}  // namespace spinbound
