#include "query/report.hpp"

#include <fmt/format.h>

#include "base/numeric/decimal.hpp"
#include "engines/eliminate/planner.hpp"
#include "model/clusters.hpp"
#include "schedule/method_names.hpp"

namespace spinbound {
namespace {

/// A forecast is believed from a width within this factor of the goal.
constexpr double kForecastRange = 1e4;
/// Within this factor of the goal, a step that is still untried may well reach it.
constexpr double kWidthInReach = 300;
/// No machine that we would advise has more.
constexpr double kMostMemory = 0x1p40;

std::string size_text(double bytes) {
  return bytes < 0x1p30 ? fmt::format("{:.4g} MB", bytes / 0x1p20)
                        : fmt::format("{:.4g} GB", bytes / 0x1p30);
}

std::string larger_eps(const Accuracy& accuracy, const Run& run) {
  return fmt::format("ask for an eps of {} or more{}", format_radius(accuracy.half_width),
                     run.is_automatic() ? "" : ", or use method auto");
}

std::string advice_on_time(const Outcome& outcome, const Accuracy& accuracy, const Run& run) {
  const std::string cause =
      fmt::format("the time limit of {:g} s came first", run.options().time_limit);
  if (accuracy.eps < accuracy.rounding) {
    return fmt::format(
        "{}, and no limit would reach this eps: rounding in double precision is ±{} alone; {}",
        cause, format_radius(accuracy.rounding), larger_eps(accuracy, run));
  }
  const double shortfall = accuracy.half_width / accuracy.eps;
  const bool in_sight =
      outcome.work_to_goal <= kWorkInReach && (outcome.is_firm || shortfall <= kForecastRange);
  if (in_sight || outcome.is_too_early || (outcome.has_trials_left && shortfall <= kWidthInReach)) {
    return fmt::format("{}; raise it, or {}", cause, larger_eps(accuracy, run));
  }
  return fmt::format("{}, but this eps looks out of reach with any limit; {}", cause,
                     larger_eps(accuracy, run));
}

std::string advice_for(const Outcome& outcome, const Accuracy& accuracy, Run& run) {
  switch (outcome.ending) {
    case Ending::kStopped:
      return run.cancelled() ? "interrupted" : advice_on_time(outcome, accuracy, run);
    case Ending::kOutOfMemory:
      return fmt::format("the memory limit of {} came first; raise it, or {}",
                         size_text(static_cast<double>(run.max_memory())),
                         larger_eps(accuracy, run));
    case Ending::kOverBudget:
      return "this eps is beyond double precision, so a run with no time limit would never end; "
             "set one to go further, or " +
             larger_eps(accuracy, run);
    case Ending::kTooDeep:
      if (outcome.depth)
        return fmt::format("walks of depth {} are too short for this eps", *outcome.depth);
      return "correlations reach further than a walk may go; " + larger_eps(accuracy, run);
    case Ending::kRounding:
      return "the rest is rounding error, which double precision cannot remove for numbers of this "
             "size; ask for a larger eps";
    default:
      return "these are the best bounds that the method can give here; " +
             larger_eps(accuracy, run);
  }
}

}  // namespace

std::string advice_on_tables(const Tables& tables, Run& run) {
  const auto& [graph, keep_conditionals] = tables;
  const State none(graph.size(), 0);
  Clusters clusters(graph, none, run.threads());
  Cluster cluster;
  Planner planner(run);
  double needed = 0;
  for (std::size_t i = 0; i < clusters.roots().size() && needed < kInfinity; ++i) {
    clusters.load(clusters.roots()[i], cluster);
    const Plan* plan =
        planner.find(cluster.graph, {kMostMemory, keep_conditionals, kMaxWidth, Rules::kFronts});
    needed = plan != nullptr ? std::max(needed, plan->bytes(keep_conditionals)) : kInfinity;
  }
  const std::string limit = size_text(static_cast<double>(run.max_memory()));
  const std::string cause =
      "the model is too wide to eliminate within the memory limit of " + limit;
  if (needed == kInfinity)
    return cause + (run.stopped() ? "" : ", or any other") + "; use method auto";
  // Tables that are kept need room all at once.
  needed = std::max(1.01 * needed, 2 * static_cast<double>(run.max_memory()));
  return fmt::format("{}; use method auto, or raise the limit to {} or more", cause,
                     size_text(needed));
}

std::string methods_of(const Outcome& outcome, const Run& run) {
  if (!outcome.methods.empty()) return outcome.methods;
  // Summing out the trees that hang off the graph is elimination too.
  return std::string(name_of(run.is_automatic() ? Method::eliminate : run.options().method));
}

Report make_report(const Outcome& outcome, const Accuracy& accuracy, const Tables& tables,
                   Run& run) {
  Report report{.reached = accuracy.half_width <= accuracy.eps, .method = methods_of(outcome, run)};
  report.depth = outcome.depth;
  // A depth without an eps asks for no accuracy.
  report.reached |= run.options().depth && !run.options().eps && !run.stopped();
  // Whoever asks for bounds from samples can count on the keys that go with them.
  if (!accuracy.certain || run.options().method == Method::glauber)
    report.confidence = run.confidence();
  if (!report.reached) {
    report.advice = outcome.ending == Ending::kTooWide ? advice_on_tables(tables, run)
                                                       : advice_for(outcome, accuracy, run);
  }
  report.seconds = run.seconds();
  return report;
}

Report report_unless_stopped(std::string method, const Run& run) {
  Report report{.reached = !run.stopped() && !run.cancelled(),
                .method = std::move(method),
                .seconds = run.seconds()};
  if (!report.reached)
    report.advice = run.cancelled() ? "interrupted" : "the time limit came first";
  return report;
}

}  // namespace spinbound
