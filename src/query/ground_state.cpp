#include <fmt/format.h>

#include "base/runtime/parallel.hpp"
#include "engines/search/local_moves.hpp"
#include "model/saturate.hpp"
#include "query/query.hpp"
#include "query/report.hpp"
#include "schedule/scheduler.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// From the terms as they were given, so that it is the state's own whatever was done to them.
double model_log_weight(const ModelData& model, std::span<const std::int8_t> state, Run& run) {
  const auto spin = [&](Spin v) { return 2 * static_cast<int>(state[v] > 0) - 1; };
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

std::string why_not_proved(Outcome outcome, const Run& run) {
  if (run.stopped() && outcome.ending == Ending::kReached) outcome.ending = Ending::kStopped;
  if (outcome.ending == Ending::kRounding && !run.cancelled()) {
    return "the terms are too small, or differ too much in size, for double precision";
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

void require_states(const ModelData& model, const Graph& graph, std::uint64_t count,
                    const Run& run) {
  if (graph.size() < 64 && count > std::uint64_t{1} << graph.size()) {
    throw InputError(fmt::format("cannot list the best {} states: the model has only {}{}", count,
                                 std::uint64_t{1} << graph.size(),
                                 graph.size() < model.size() ? " that obey its pins" : ""));
  }
  if (static_cast<double>(count) * (3.0 * model.size() + 200) >
      static_cast<double>(run.max_memory()))
    throw InputError(fmt::format("the best {} states would not fit in the memory limit", count));
}

/// A state of the problem's graph, as the user sees it.
RankedState for_model(const ModelData& model, const Problem& problem, const State& state,
                      Run& run) {
  RankedState own{std::vector<std::int8_t>(model.size())};
  for_each_index(run.threads(), model.size(), [&](Spin v) {
    own.state[v] = model.pinned[v] != 0 ? model.pinned[v] : state[problem.index_of(v)];
    if (model.binary && own.state[v] < 0) own.state[v] = 0;
  });
  own.log_weight = model_log_weight(model, own.state, run);
  return own;
}

/// Returns how the work ended.
Outcome add_best(GroundState& result, const ModelData& model, const Optimum& optimum,
                 std::size_t count, Run& run) {
  BestStates best = rank_states(optimum, count, run);
  // Capped terms keep the order of the states only down to the first that goes against one.
  if (best.depth > kLeastCapCost - 1) {
    const Problem given = prepare(model, run.options().beta, run.threads(), Terms::kAsGiven);
    const Graph& capped = optimum.problem.graph;
    if (given.graph.field != capped.field || given.graph.coupling != capped.coupling) {
      best = rank_states({given, optimum.state, optimum.is_proved, optimum.negligible, optimum.work,
                          optimum.gap + 2 * (optimum.problem.slack + given.slack)},
                         count, run);
    }
  }
  for (const State& state : best.states)
    result.best.push_back(for_model(model, optimum.problem, state, run));
  std::ranges::stable_sort(result.best, std::greater(), &RankedState::log_weight);
  result.best_proved = best.is_proved;
  result.state = result.best[0].state;
  result.log_weight = result.best[0].log_weight;
  result.upper = std::max(result.upper, result.log_weight);
  return best.outcome;
}

}  // namespace

GroundState solve_ground_state(const ModelData& model, const GroundStateQuery& query, Run& run,
                               Patience patience) {
  const Problem problem = prepare(model, run.options().beta, run.threads());
  const Graph& graph = problem.graph;
  require_states(model, graph, query.best, run);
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
  RankedState own = for_model(model, problem, optimum.state, run);
  result.state = std::move(own.state);
  result.log_weight = own.log_weight;
  result.upper = std::max(problem.model_log_z(weight.widened(optimum.gap)).hi, result.log_weight);

  // The gap that is reported also holds the rounding of the weights themselves.
  const double rounding =
      4 * problem.model_log_z(weight).width() + 4 * kRoundoff * std::abs(result.upper);
  result.optimal = optimum.proved && optimum.gap + 2 * problem.slack <= negligible &&
                   result.upper - result.log_weight <= negligible + rounding;
  const auto require = [&](bool is_reached, const Outcome& how) {
    if (!is_reached && std::exchange(result.reached, false))
      result.advice = why_not_proved(how, run);
  };
  require(result.optimal, outcome);

  const Optimum known{problem,    optimum.state, result.optimal, negligible,
                      run.work(), optimum.gap,   optimum.lead};
  if (query.best > 0) {
    const Outcome how = add_best(result, model, known, query.best, run);
    require(result.best_proved, how);
  }
  if (query.degeneracy) {
    const Degeneracy ties = count_ties(known, patience, run);
    result.log_degeneracy = {ties.logarithm.middle(), ties.logarithm.lo, ties.logarithm.hi};
    result.degeneracy = ties.count;
    require(ties.is_reached(), ties.outcome);
  }
  result.method = methods_of(outcome, run);
  result.seconds = run.seconds();
  return result;
}

GroundState ground_state(const Model& model, const Options& options,
                         const GroundStateQuery& query) {
  Run run(options);
  return solve_ground_state(data_of(model), query, run);
}

}  // namespace spinbound
