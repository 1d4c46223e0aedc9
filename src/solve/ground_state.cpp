#include "runtime/parallel.hpp"
#include "solve/optimum.hpp"
#include "solve/solve.hpp"

namespace spinbound {
namespace {

double model_log_weight(const ModelData& model, std::span<const std::int8_t> state) {
  const auto spin = [&](Spin v) { return state[v] > 0 ? 1 : -1; };
  Sum total = model.offset;
  for (Spin v = 0; v < model.size(); ++v) total.add(model.field[v] * spin(v));
  for (const auto& [u, v, coupling] : model.edges) total.add(coupling * spin(u) * spin(v));
  return total.value();
}

struct TermSizes {
  double smallest = kInfinity;
  double largest = 0;

  void add(double term) { *this += {term == 0 ? kInfinity : std::abs(term), std::abs(term)}; }
  void operator+=(TermSizes other) {
    smallest = std::min(smallest, other.smallest);
    largest = std::max(largest, other.largest);
  }
};

/// A gap that only rounding could leave: a millionth of the size of the terms.
double negligible_gap(const Graph& graph, int threads) {
  const auto sizes = sum_each_index<TermSizes>(threads, graph.size(), [&](TermSizes& some, Spin v) {
    some.add(graph.field[v]);
    for (const Arc arc : graph.arcs(v)) some.add(graph.coupling[arc]);
  });
  return 1e-300 + 1e-6 * std::min(sizes.largest, std::max(sizes.smallest, 1.0));
}

}  // namespace

GroundState solve_ground_state(const ModelData& model, Run& run) {
  require_method(run, "ground states", {Method::automatic, Method::eliminate});
  const Problem problem = prepare(model, run.options().beta, run.threads());
  EngineList engines;
  const Optimum optimum = find_optimum(problem.graph, true, engines, run);

  GroundState result;
  result.state.resize(model.size());
  for_each_index(run.threads(), model.size(), [&](Spin v) {
    result.state[v] = model.pinned[v] != 0 ? model.pinned[v] : optimum.state[problem.index_of(v)];
    if (model.binary && result.state[v] < 0) result.state[v] = 0;
  });
  Sum weight = log_weight(problem.graph, optimum.state, run.threads());
  const double upper = problem.model_log_z(weight.bounds().widened(optimum.gap)).hi;
  // A state in doubt may break a term that was cut down, at its full cost.
  result.log_weight = optimum.in_doubt ? run.options().beta * model_log_weight(model, result.state)
                                       : (weight += problem.constant).value();
  result.upper = std::max(upper, result.log_weight);
  const double gap = optimum.gap + 2 * problem.slack;
  result.optimal = !optimum.in_doubt && gap <= negligible_gap(problem.graph, run.threads());

  static_cast<Report&>(result) = report_unless_stopped(engines.text(), run);
  if (result.optimal) result.advice.clear();
  if (!result.optimal && result.reached) {
    result.advice = optimum.in_doubt
                        ? "part of the model is both frustrated and too wide to eliminate "
                          "within the memory limit"
                        : "the terms differ too much in size for double precision";
  }
  result.reached = result.optimal;
  return result;
}

GroundState ground_state(const Model& model, const Options& options) {
  Run run(options);
  return solve_ground_state(data_of(model), run);
}

}  // namespace spinbound
