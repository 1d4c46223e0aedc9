#include "methods/cutset/rehearsal.hpp"

#include "engines/eliminate/tuning.hpp"
#include "methods/cutset/cutset.hpp"
#include "model/ball.hpp"

namespace spinbound {
namespace {

/// So many of the levels are tried on the ball.
constexpr std::size_t kPilotedLevels = 4;

/// The ball lacks the rare hard regions of the whole. The longer the walk is next to the making of
/// its cutset, the more of it they take.
double likely_work(const Rehearsal& trial) {
  return trial.make_work + trial.walk_work * std::sqrt(1 + trial.walk_work / (trial.make_work + 1));
}

}  // namespace

std::optional<Rehearsal> rehearse(const Graph& graph, std::span<const CutsetLevel> levels,
                                  double goal, Run& run) {
  const CutsetTuning& tuning = run.tuning<CutsetTuning>();
  const Ball ball = ball_of(graph, tuning.pilot_spins, run.tuning<TableTuning>().hub_degree);
  run.count(ball.graph.extent() * kOrderArcWork);
  if (ball.on_boundary > tuning.pilot_boundary * ball.graph.size()) return std::nullopt;
  const double scale = static_cast<double>(graph.size()) / ball.graph.size();
  const double node_work = work_per_node(ball.graph, run);

  std::optional<Rehearsal> best;
  for (std::size_t level = 0; level < std::min(levels.size(), kPilotedLevels); ++level) {
    const double start = run.work();
    Cutset cutset(ball.graph, levels[level], goal / scale, run);
    if (!cutset.is_made()) return std::nullopt;
    const double make = run.work() - start;
    cutset.terms().probe(make / node_work, 2 * make / node_work);
    const Rehearsal trial{level, scale * make,
                          scale * cutset.terms().last_pass_to_goal() * node_work};
    if (best && likely_work(trial) >= likely_work(*best)) break;
    best = trial;
    // The next level takes at least twice as long to make.
    if (trial.walk_work < 2 * trial.make_work) break;
  }
  return run.stopped() ? std::nullopt : best;
}

}  // namespace spinbound
