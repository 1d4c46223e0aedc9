// `influence`: cuts out the region between the two sets of spins, and asks both bounds about it.
#include "engines/walk/influence.hpp"

#include "engines/theory/percolation.hpp"
#include "model/problem.hpp"
#include "query/report.hpp"
#include "schedule/registry.hpp"
#include "spinbound/error.hpp"
#include "spinbound/theory.hpp"

namespace spinbound {
namespace {

/// For one bound on influence.
constexpr double kInfluenceNodes = 4e6;
/// For each distance of a curve.
constexpr double kCurveNodes = 1e6;

/// The curve ends when it is this low, or has not fallen for this many distances.
constexpr double kLowEnough = 1e-12;
constexpr int kFlatDistances = 6;

InfluenceBound bound_on(const Region& region, double slack, double nodes, Run& run) {
  // Rounding in the model moves each of the two distributions by up to half the slack.
  const auto with_slack = [&](double bound) {
    return slack == 0 ? bound : std::min(1.0, up(bound + up(slack)));
  };
  if (!region.has_boundary()) return {with_slack(0), with_slack(0), with_slack(0)};
  const double walk = with_slack(walk_influence_bound(region, nodes, run));
  const double percolation = with_slack(percolation_bound(region, 4 * nodes, run));
  return {std::min(percolation, walk), percolation, walk};
}

std::vector<InfluenceBound> curve_around(const Problem& problem, std::span<const Spin> targets,
                                         Run& run) {
  std::vector<InfluenceBound> curve;
  for (int radius = 1, flat = 0; flat < kFlatDistances && !run.stopped(); ++radius) {
    const Region region = region_around(problem.graph, targets,
                                        [&](Spin, int distance) { return distance >= radius; });
    InfluenceBound bound = bound_on(region, problem.slack, kCurveNodes, run);
    // A far boundary acts only through a nearer one.
    const double nearer = curve.empty() ? 1 : curve.back().upper;
    flat = bound.upper < 0.99 * nearer ? 0 : flat + 1;
    bound.upper = std::min(bound.upper, nearer);
    if (region.has_boundary() || curve.empty()) curve.push_back(bound);
    if (!region.has_boundary() || bound.upper < kLowEnough) break;
  }
  return curve;
}

}  // namespace

Influence influence(const Model& model, const Options& options,
                    const std::vector<std::string>& from, const std::vector<std::string>& to) {
  Run run(options);
  require_method(run, "influence", {Method::automatic, Method::walk});
  if (to.empty()) throw InputError("influence needs at least one spin to act on");
  // The spins that change are not held by their pins.
  ModelData data = data_of(model);
  State changes(data.size(), 0);
  for (const std::string& label : from) {
    changes[data.existing_spin(label)] = 1;
    data.pinned[data.existing_spin(label)] = 0;
  }
  const Problem problem = prepare(data, options.beta, run.threads(), Terms::kAsGiven);

  std::vector<Spin> targets;
  bool overlap = false;
  for (const std::string& label : to) {
    const Spin v = data.existing_spin(label);
    overlap |= changes[v] != 0;
    if (problem.index_of(v) != kNoSpin) targets.push_back(problem.index_of(v));
  }
  std::sort(targets.begin(), targets.end());
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());

  run.set_stage("walking");
  Influence result;
  InfluenceBound& bound = result;
  if (from.empty()) {
    result.curve = curve_around(problem, targets, run);
    bound = result.curve.back();
  } else if (!overlap) {
    const Buffer<Spin> model_spin = problem.model_spins();
    const auto is_boundary = [&](Spin v, int) { return changes[model_spin[v]] != 0; };
    bound = bound_on(region_around(problem.graph, targets, is_boundary), problem.slack,
                     kInfluenceNodes, run);
  }
  static_cast<Report&>(result) =
      report_unless_stopped(bound.walk < bound.percolation ? "walk" : "percolation", run);
  return result;
}

}  // namespace spinbound
