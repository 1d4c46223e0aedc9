// `check`: the paper's conditions on one model, and a pilot of what can really be done.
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

/// Of the pilot: enough for forecasts to tell something. As much again for each million spins.
constexpr double kPilotSeconds = 4;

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

/// What a run that no proof ends can still give.
std::string offer_estimate(const LogZ& pilot) {
  const std::string offer = fmt::format(" An estimate comes {}", kWithApproximate);
  if (!pilot.estimated || !pilot.settled) return offer + ".";
  return fmt::format("{}: in the pilot it settled, with a standard error of {}.", offer,
                     format_radius(pilot.standard_error.value()));
}

std::string recommend(const LogZ& pilot, const Outcome& outcome, double eps) {
  const double radius = half_width({pilot.lower, pilot.upper});
  const std::string shown = format_radius(radius, eps);
  if (pilot.reached && pilot.estimated) {
    return fmt::format(
        "Easy to estimate: annealing settled within eps {:g} in a pilot. The proof got to ±{}.",
        eps, shown);
  }
  if (pilot.reached && pilot.method == "eliminate") {
    return fmt::format(
        "Easy: the graph is narrow, so method eliminate (or auto) solves it exactly, to ±{}.",
        shown);
  }
  if (pilot.reached) {
    return fmt::format("Easy: method auto reached eps {:g} in a pilot, by {}.", eps, pilot.method);
  }
  const bool is_below_rounding = eps < kRoundoff * std::abs(pilot.estimate);
  if (outcome.ending != Ending::kStopped || is_below_rounding)
    return fmt::format("Method auto gives ±{}: {}.", shown, pilot.advice);

  const std::string found = fmt::format("method auto got ln Z to ±{} in a pilot", shown);
  const Prospect prospect = prospect_of(outcome, radius / eps);
  if (prospect == Prospect::kInReach) {
    return fmt::format("In reach: {}, and expects to reach eps {:g} in about {} s on two cores.",
                       found, eps, format_radius(1.5e-9 * outcome.work_to_goal));
  }
  const std::string_view memory =
      outcome.was_short_of_memory
          ? " One method ran out of memory, so a higher limit on that may help."
          : "";
  if (prospect == Prospect::kTooEarlyToTell) {
    return fmt::format(
        "Too early to tell: {}. A longer run will show whether eps {:g} is in reach.{}{}", found,
        eps, memory, offer_estimate(pilot));
  }
  return fmt::format(
      "Out of reach: {}, and does not expect to reach eps {:g} with any time limit. Its bounds "
      "stay valid, and exact samples may still be possible.{}{}",
      found, eps, memory, offer_estimate(pilot));
}

}  // namespace

Check check(const Model& model, const Options& options) {
  Run run(options);
  Options brief = run.options();
  brief.method = Method::automatic;
  brief.depth.reset();
  const double eps = brief.log_z_eps();
  Check result;
  run.set_stage("checking");
  {
    const Problem problem = prepare(data_of(model), options.beta, run.threads(), Terms::kAsGiven);
    describe_degrees(problem, result);
    describe_fields(problem.graph, eps, run, result);
  }

  brief.time_limit = kPilotSeconds * (1 + static_cast<double>(model.size()) / 1e6);
  if (options.time_limit > 0) {
    brief.time_limit = std::clamp(options.time_limit - run.seconds(), 1e-9, brief.time_limit);
  }
  Run pilot_run(brief);
  Outcome outcome;
  const LogZ pilot =
      solve_log_z(prepare(data_of(model), options.beta, run.threads()), pilot_run, &outcome);
  result.pilot_half_width = half_width({pilot.lower, pilot.upper});
  result.recommendation = recommend(pilot, outcome, eps);
  static_cast<Report&>(result) = report_unless_stopped(pilot.method, run);
  return result;
}

}  // namespace spinbound
