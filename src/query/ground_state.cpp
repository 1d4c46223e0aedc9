#include "base/runtime/parallel.hpp"
#include "engines/search/local_moves.hpp"
#include "query/query.hpp"
#include "query/report.hpp"
#include "schedule/scheduler.hpp"

namespace spinbound {
namespace {

/// From the terms as they were given, so that it is the state's own whatever was done to them.
double model_log_weight(const ModelData& model, std::span<const std::int8_t> state, Run& run) {
  const auto spin = [&](Spin v) { return state[v] > 0 ? 1 : -1; };
  Sum total = model.offset;
  total += sum_each_index<Sum>(run.threads(), model.size(),
                               [&](Sum& sum, Spin v) { sum.add(model.field[v] * spin(v)); });
  total += sum_each_index<Sum>(run.threads(), model.edges.size(), [&](Sum& sum, std::size_t i) {
    sum.add(model.edges[i].coupling * spin(model.edges[i].u) * spin(model.edges[i].v));
  });
  return run.options().beta * total.value();
}

struct TermSizes {
  double smallest = kInfinity;  // Of those that are not 0.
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

std::string why_not_proved(const Outcome& outcome, const Run& run) {
  if (outcome.ending == Ending::kRounding && !run.cancelled()) {
    return "the terms differ too much in size for double precision";
  }
  const Prospect prospect = prospect_of(outcome);
  const std::string advice = advice_on_goal(
      outcome, prospect, "a proof",
      run.is_automatic() ? "part of the model is both frustrated and too wide to eliminate"
                         : "this method can prove no more here",
      run);
  const bool may_improve =
      outcome.ending == Ending::kStopped && prospect == Prospect::kOutOfReach && !run.cancelled();
  return may_improve ? advice + ". More time may still find a better state" : advice;
}

}  // namespace

GroundState solve_ground_state(const ModelData& model, Run& run) {
  const Problem problem = prepare(model, run.options().beta, run.threads());
  const Graph& graph = problem.graph;
  const double negligible = negligible_gap(graph, run.threads());
  // The other half is for the spins that are fixed.
  OptimumTargets targets(graph, negligible / 2, run);
  const Outcome outcome = solve(&targets, run);
  OptimumTargets::Result optimum = targets.result();
  const Interval weight = log_weight(graph, optimum.state, run.threads()).bounds();
  // A descent only gains, so the bound stays valid. A state that no flip improves obeys every term
  // that was capped, and breaking one would cost its full size.
  Meter meter(run, kWorkAfterStop);
  if (optimum.gap > negligible || problem.slack > 0) descend(graph, optimum.state, meter);

  GroundState result;
  result.state.resize(model.size());
  for_each_index(run.threads(), model.size(), [&](Spin v) {
    result.state[v] = model.pinned[v] != 0 ? model.pinned[v] : optimum.state[problem.index_of(v)];
    if (model.binary && result.state[v] < 0) result.state[v] = 0;
  });
  result.log_weight = model_log_weight(model, result.state, run);
  result.upper = std::max(problem.model_log_z(weight.widened(optimum.gap)).hi, result.log_weight);

  // The gap that is reported also holds the rounding of the weights themselves.
  const double rounding =
      4 * problem.model_log_z(weight).width() + 4 * kRoundoff * std::abs(result.upper);
  result.optimal = optimum.proved && optimum.gap + 2 * problem.slack <= negligible &&
                   result.upper - result.log_weight <= negligible + rounding;
  result.reached = result.optimal;
  if (!result.optimal) result.advice = why_not_proved(outcome, run);
  result.method = methods_of(outcome, run);
  result.seconds = run.seconds();
  return result;
}

GroundState ground_state(const Model& model, const Options& options) {
  Run run(options);
  return solve_ground_state(data_of(model), run);
}

}  // namespace spinbound
