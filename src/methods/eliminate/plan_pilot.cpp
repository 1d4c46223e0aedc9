#include "methods/eliminate/plan_pilot.hpp"

#include "engines/eliminate/tuning.hpp"
#include "methods/eliminate/tuning.hpp"
#include "model/ball.hpp"

namespace spinbound {
namespace {

/// A wider ball is no reason to plan early.
constexpr int kBallWidth = 17;

}  // namespace

double pilot_work_per_spin(const Graph& graph, PlanLimits limits, Run& run) {
  const EliminationTuning& tuning = run.tuning<EliminationTuning>();
  const Ball ball = ball_of(graph, tuning.pilot_spins, run.tuning<TableTuning>().hub_degree);
  run.count(ball.graph.extent() * kOrderArcWork);
  // A narrow graph has few spins on the boundary of a ball. An expander has many, and there the
  // ball looks like a tree however wide the graph is.
  limits.width = kBallWidth;
  if (std::cmp_greater(ball.on_boundary, 2 * limits.width + 8)) return kInfinity;
  Planner planner(run);
  const Plan* plan = planner.find(ball.graph, limits);
  return plan == nullptr ? kInfinity : plan->work / ball.graph.size();
}

}  // namespace spinbound
