#include "methods/exact/survey.hpp"

#include <unordered_map>

namespace spinbound {
namespace {

struct Ball {
  Graph graph;
  Spin on_boundary = 0;  // Spins with a neighbour outside.
};

/// Breadth first from the middle of the numbering, and on into further components.
Ball ball_of(const Graph& graph, const EliminationTuning& tuning) {
  const Spin size = std::min(graph.size(), tuning.survey_spins);
  std::vector<Spin> spins;
  std::unordered_map<Spin, Spin> index;
  const auto visit = [&](Spin v) {
    if (spins.size() < size && index.try_emplace(v, spins.size()).second) spins.push_back(v);
  };
  for (Spin next = 0, unseen = graph.size() / 2; spins.size() < size; ++next) {
    while (next == spins.size()) visit(unseen++ % graph.size());
    if (graph.degree(spins[next]) > tuning.hub_degree) continue;
    for (const Spin u : graph.neighbours(spins[next])) visit(u);
  }

  Ball ball;
  ball.graph.field.assign(size, 0);
  for (const Spin v : spins) {
    for (const Spin u : graph.neighbours(v)) {
      if (const auto found = index.find(u); found != index.end()) {
        ball.graph.to.push_back(found->second);
      }
    }
    const auto end = static_cast<Arc>(ball.graph.to.size());
    ball.on_boundary += end - ball.graph.first.back() < graph.degree(v) ? 1 : 0;
    ball.graph.first.push_back(end);
  }
  return ball;
}

}  // namespace

double survey_work_per_spin(const Graph& graph, PlanLimits limits, Run& run) {
  const Ball ball = ball_of(graph, run.tuning().elimination);
  run.count(ball.graph.extent() * run.rates().order_arc);
  // A narrow graph has few spins on the boundary of a ball. An expander has many, and there the
  // ball looks like a tree however wide the graph is.
  limits.width = run.tuning().elimination.survey_width;
  if (std::cmp_greater(ball.on_boundary, 2 * limits.width + 8)) return kInfinity;
  Planner planner(run);
  const Plan* plan = planner.find(ball.graph, limits);
  return plan == nullptr ? kInfinity : plan->work / ball.graph.size();
}

}  // namespace spinbound
