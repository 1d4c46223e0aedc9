#include "model/saturate.hpp"

#include <numeric>

#include "base/runtime/parallel.hpp"

namespace spinbound {
namespace {

constexpr double kMargin = 40;
/// More than 2 e^(-2 kMargin): what one cap can do to ln Z, or to twice a probability.
constexpr double kCapError = 1e-34;
/// One cap can make the next possible, along a chain of ever smaller terms.
constexpr int kMaxSweeps = 8;

class Saturator {
 public:
  Saturator(Problem& problem, TermErrors& errors)
      : problem_(problem), graph_(problem.graph), errors_(errors) {
    errors_.field.resize(graph_.size());
  }

  /// Returns whether it cap anything.
  bool sweep() {
    bool changed = false;
    for (const Spin v : graph_.spins()) changed |= cap_field(v) || cap_strongest_coupling(v);
    return changed;
  }

 private:
  bool cap_field(Spin v) {
    if (!cap(graph_.field[v], errors_.field[v], graph_.coupling_sum(v))) return false;
    errors_.field[v] = 0;
    return true;
  }

  bool cap_strongest_coupling(Spin v) {
    if (graph_.degree(v) == 0) return false;
    Arc strongest = graph_.first[v];
    for (const Arc arc : graph_.arcs(v)) {
      if (std::abs(graph_.coupling[arc]) > std::abs(graph_.coupling[strongest])) strongest = arc;
    }
    double rest = std::abs(graph_.field[v]) + errors_.field[v];
    for (const Arc arc : graph_.arcs(v)) {
      if (arc != strongest) rest += std::abs(graph_.coupling[arc]);
    }
    if (!cap(graph_.coupling[strongest], 0, rest)) return false;
    graph_.coupling[graph_.arc_between(graph_.to[strongest], v)] = graph_.coupling[strongest];
    return true;
  }

  /// Caps `term` if it is far larger than `rest`, the other terms of one of its spins.
  bool cap(double& term, double error, double rest) {
    const double enough = rest * (1 + 0x1p-20) + kMargin;
    if (std::abs(term) - error <= 2 * enough) return false;
    problem_.constant.add(std::abs(term), error + std::abs(term) * errors_.relative);
    problem_.constant.add(-enough);
    problem_.slack += kCapError;
    term = std::copysign(enough, term);
    return true;
  }

  Problem& problem_;
  Graph& graph_;
  TermErrors& errors_;
};

}  // namespace

void saturate(Problem& problem, TermErrors& errors, int threads) {
  const Graph& graph = problem.graph;
  if (count_where(threads, graph.size(), [&](Spin v) { return graph.strength(v) > 2 * kMargin; }) >
      0) {
    Saturator saturator(problem, errors);
    for (int sweep = 0; sweep < kMaxSweeps && saturator.sweep();) ++sweep;
  }
}

void add_to_slack(Problem& problem, const TermErrors& errors, int threads) {
  const Graph& graph = problem.graph;
  problem.slack += std::accumulate(errors.field.begin(), errors.field.end(), 0.0);
  if (errors.relative == 0) return;
  problem.slack += sum_each_index<double>(threads, graph.size(), [&](double& total, Spin v) {
    total += graph.strength(v) * errors.relative;
  });
}

}  // namespace spinbound
