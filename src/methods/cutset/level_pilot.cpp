#include "methods/cutset/level_pilot.hpp"

#include "engines/eliminate/tuning.hpp"
#include "methods/cutset/cutset.hpp"
#include "model/ball.hpp"

namespace spinbound {
namespace {

/// So many of the levels are tried on the ball.
constexpr std::size_t kPilotedLevels = 4;

/// The ball lacks the rare hard regions of the whole. The longer the walk is next to the making of
/// its cutset, the more of it they take.
double likely_work(const PilotedLevel& pilot) {
  return pilot.make_work + pilot.walk_work * std::sqrt(1 + pilot.walk_work / (pilot.make_work + 1));
}

}  // namespace

std::optional<PilotedLevel> pilot_levels(const Graph& graph, std::span<const CutsetLevel> levels,
                                         double goal, Run& run) {
  const CutsetTuning& tuning = run.tuning<CutsetTuning>();
  const Ball ball = ball_of(graph, tuning.pilot_spins, run.tuning<TableTuning>().hub_degree);
  run.count(ball.graph.extent() * kOrderArcWork);
  if (ball.on_boundary > tuning.pilot_boundary * ball.graph.size()) return std::nullopt;
  const double scale = static_cast<double>(graph.size()) / ball.graph.size();
  const double node_work = work_per_node(ball.graph, run);

  std::optional<PilotedLevel> best;
  for (std::size_t level = 0; level < std::min(levels.size(), kPilotedLevels); ++level) {
    const double start = run.work();
    Cutset cutset(ball.graph, levels[level], goal / scale, run);
    if (!cutset.is_made()) return std::nullopt;
    const double make = run.work() - start;
    cutset.terms().grow_to(make / node_work, 2 * make / node_work);
    const PilotedLevel pilot{level, scale * make,
                             scale * cutset.terms().last_pass_to_goal() * node_work};
    if (best && likely_work(pilot) >= likely_work(*best)) break;
    best = pilot;
    // The next level takes at least twice as long to make.
    if (pilot.walk_work < 2 * pilot.make_work) break;
  }
  return run.stopped() ? std::nullopt : best;
}

}  // namespace spinbound
