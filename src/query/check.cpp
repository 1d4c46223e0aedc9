// `check`: the paper's conditions on one model, and a short trial of what can really be done.
#include <fmt/format.h>

#include "base/numeric/decimal.hpp"
#include "engines/theory/constants.hpp"
#include "engines/theory/walk_counts.hpp"
#include "engines/theory/weitz.hpp"
#include "model/clusters.hpp"
#include "query/query.hpp"
#include "query/report.hpp"
#include "spinbound/theory.hpp"

namespace spinbound {
namespace {

/// Of the pilot, and as much again per million spins.
constexpr double kPilotSeconds = 2;

void describe_degrees(const Problem& problem, Check& check) {
  const Graph& graph = problem.graph;
  check.spins = graph.size();
  check.edges = graph.to.size() / 2;
  check.mean_degree = static_cast<double>(graph.to.size()) / std::max(graph.size(), 1U);
  check.growth_rate = estimate_growth_rate(graph);
  Buffer<Spin> hubs = indices_where(
      1, graph.size(), [&](Spin v) { return graph.degree(v) > 2 * check.mean_degree; });
  std::stable_sort(hubs.begin(), hubs.end(),
                   [&](Spin a, Spin b) { return graph.degree(a) > graph.degree(b); });
  const Buffer<Spin> model_spin = problem.model_spins();
  for (const Spin v : hubs) check.high_degree_spins.push_back(model_spin[v]);
}

void describe_fields(const Graph& graph, double eps, Run& run, Check& check) {
  const Constants constants(graph);
  check.max_degree = constants.max_degree;
  check.max_coupling = constants.max_coupling;
  check.h0 = constants.h0();
  check.theorem_field_sd = constants.theorem_field_sd();
  check.uniform_h0 = constants.uniform_h0();
  check.glauber_steps = constants.glauber_steps(eps * kShareForMixing);

  const double n = std::max(graph.size(), 1U);
  State strong(graph.size());
  for (const Spin v : graph.spins()) {
    const double m = max_influence(graph.field[v], graph.coupling_sum(v));
    check.max_m = std::max(check.max_m, m);
    check.mean_m += m / n;
    strong[v] = std::abs(graph.field[v]) >= check.h0 ? 1 : 0;
  }
  check.weak_share = static_cast<double>(std::count(strong.begin(), strong.end(), 0)) / n;
  check.largest_weak_island = largest_cluster(graph, strong, run.threads());

  // The tree-mixing lemma's distance, for a failure probability of eps / n at each spin.
  const double lemma = std::ceil(std::log2(2 * n) - std::log2(std::min(eps, 1.0)));
  const auto longest =
      static_cast<double>(largest_cluster(graph, State(graph.size(), 0), run.threads()));
  const double wanted = run.options().depth ? *run.options().depth + 1.0 : lemma;
  check.path_length = static_cast<int>(std::min({wanted, longest, double{kMaxWalkDepth}}));
  check.path_condition = every_walk_is_half_strong(graph, strong, check.path_length, run);
}

std::string recommend(const LogZ& pilot, const Outcome& outcome, double eps) {
  const double half_width = (pilot.upper - pilot.lower) / 2;
  const std::string reached = format_radius(half_width);
  if (pilot.reached && pilot.method == "eliminate") {
    return fmt::format(
        "Easy: the graph is narrow, so method eliminate (or auto) solves it exactly, to ±{}.",
        reached);
  }
  if (pilot.reached) {
    return fmt::format("Easy: method auto reached eps {:g} in a short trial, by {}.", eps,
                       pilot.method);
  }
  if (outcome.ending != Ending::kStopped)
    return fmt::format("Method auto gives ±{}: {}.", reached, pilot.advice);
  if (outcome.is_firm && outcome.work_to_goal <= kWorkInReach) {
    return fmt::format(
        "In reach: method auto got ln Z to ±{} in a short trial, and expects to reach eps {:g} in "
        "about {} s on two cores.",
        reached, eps, format_radius(1.5e-9 * outcome.work_to_goal));
  }
  // Where the walk converges at all, the width falls as about the 2/3 power of the time.
  if (half_width < 10) {
    return fmt::format(
        "{}: method auto got ln Z to ±{} in a short trial. Expect about ±{} in a minute, and ten "
        "times better for each thirty times the time.",
        half_width < 10 * eps ? "In reach" : "Hard", reached, format_radius(half_width / 10));
  }
  return fmt::format(
      "Out of reach: the graph is wide and the fields are weak, and method auto got ln Z only to "
      "±{} in a short trial. Its bounds stay valid, and exact samples may still be possible.",
      reached);
}

}  // namespace

Check check(const Model& model, const Options& options) {
  Run run(options);
  const double eps = options.eps.value_or(Options::kLogZEps);
  Check result;
  run.set_stage("checking");
  {
    const Problem problem = prepare(data_of(model), options.beta, run.threads(), Terms::kAsGiven);
    describe_degrees(problem, result);
    describe_fields(problem.graph, eps, run, result);
  }

  Options trial = options;
  trial.method = Method::automatic;
  trial.depth.reset();
  trial.time_limit = kPilotSeconds * (1 + static_cast<double>(model.size()) / 1e6);
  if (options.time_limit > 0) {
    trial.time_limit = std::clamp(options.time_limit - run.seconds(), 1e-9, trial.time_limit);
  }
  Run trial_run(trial);
  Outcome outcome;
  const LogZ pilot =
      solve_log_z(prepare(data_of(model), options.beta, run.threads()), trial_run, &outcome);
  result.pilot_half_width = (pilot.upper - pilot.lower) / 2;
  result.recommendation = recommend(pilot, outcome, eps);
  static_cast<Report&>(result) = report_unless_stopped(pilot.method, run);
  return result;
}

}  // namespace spinbound
