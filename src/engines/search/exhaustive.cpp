#include "engines/search/exhaustive.hpp"

#include <array>
#include <cassert>
#include <vector>

namespace spinbound {
namespace {

class BranchAndBound {
 public:
  BranchAndBound(const Graph& graph, State& best, Run& run)
      : size_(graph.size()),
        run_(run),
        couplings_(size_),
        fields_(size_ + 1),
        later_couplings_(size_ + 1),
        state_(size_),
        best_(best),
        best_weight_(log_weight(graph, best, 1).value()) {
    for (Spin v = size_; v-- > 0;) {
      fields_[0][v] = graph.field[v];
      later_couplings_[v] = later_couplings_[v + 1];
      for (const Arc arc : graph.arcs(v)) {
        couplings_[v][graph.to[arc]] = graph.coupling[arc];
        if (graph.to[arc] > v) later_couplings_[v] += std::abs(graph.coupling[arc]);
      }
    }
  }

  /// As it was computed, with its rounding.
  double best_weight() {
    branch(0, 0);
    run_.count(static_cast<double>(nodes_) * kExhaustiveStateWork);
    return best_weight_;
  }

 private:
  using Row = std::array<double, kMaxExhaustiveSpins>;

  /// The spins before v have values, and `weight` is that of the terms among them.
  void branch(Spin v, double weight) {
    if (v == size_) {
      best_weight_ = weight;
      best_ = state_;
      return;
    }
    if (++nodes_ % 65536 == 0) run_.should_stop();
    const int likely = fields_[v][v] < 0 ? -1 : 1;
    for (const int value : {likely, -likely}) {
      state_[v] = static_cast<std::int8_t>(value);
      const double own = weight + value * fields_[v][v];
      double bound = own + later_couplings_[v + 1];
      for (Spin u = v + 1; u < size_; ++u) {
        fields_[v + 1][u] = fields_[v][u] + value * couplings_[v][u];
        bound += std::abs(fields_[v + 1][u]);
      }
      if (bound > best_weight_ && !run_.stopped()) branch(v + 1, own);
    }
  }

  Spin size_;
  Run& run_;
  std::vector<Row> couplings_;           // As a dense matrix.
  std::vector<Row> fields_;              // Row v: of each later spin, given the spins before v.
  std::vector<double> later_couplings_;  // Entry v: the sum of |J| among the spins from v on.
  State state_;                          // Of the spins on the present branch.
  State& best_;
  double best_weight_;
  std::uint64_t nodes_ = 0;  // Branches taken.
};

}  // namespace

std::optional<double> search_exhaustively(const Graph& graph, State& state, Run& run) {
  assert(graph.size() <= kMaxExhaustiveSpins && state.size() == graph.size());
  const double best = BranchAndBound(graph, state, run).best_weight();
  if (run.stopped()) return std::nullopt;
  // Every state was cut off by a computed bound, or had a computed weight, of at most `best`. Each
  // of those adds up all terms once, with a sign, and none goes through more than this many sums.
  const double sums = static_cast<double>(graph.to.size()) / 2 + 2.0 * graph.size() + 2;
  double size = 0;
  for (const Spin v : graph.spins()) size += std::abs(graph.field[v]) + graph.coupling_sum(v) / 2;
  return Interval::around(best, sums * size * kRoundoff + kUnderflow).hi;
}

}  // namespace spinbound
