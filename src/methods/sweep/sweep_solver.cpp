#include "methods/sweep/sweep_solver.hpp"

#include "engines/sweep/seeds.hpp"

namespace spinbound {
namespace {

/// Against a better estimate being worth its work.
constexpr double kPolishingOdds = 4;

}  // namespace

std::optional<Forecast> SweepSolver::forecast() const {
  if (!planned_) {
    const double work = targets_.graph().extent() * tuning_.planning_passes * kFrontierArcWork;
    return Forecast{"finding frontiers", work, kInfinity, kInfinity, tuning_.planning_odds};
  }
  if (!sweep_ || sweep_->stage() == Sweep::Stage::kEnded) return std::nullopt;
  if (sweep_->stage() == Sweep::Stage::kPolishing) {
    if (!wants_estimates()) return std::nullopt;
    return Forecast{"estimating", sweep_->next_work(), kInfinity, kInfinity, kPolishingOdds};
  }
  const double to_goal = sweep_->work_to_proof() * (1 + proofs_after_next());
  if (sweep_->stage() == Sweep::Stage::kCertifying) {
    return Forecast{"certifying", sweep_->next_work(), targets_.goal(), to_goal};
  }
  const bool settles = sweep_->stage() == Sweep::Stage::kSettling;
  return Forecast{settles ? "settling gauges" : "making an envelope", sweep_->next_work(),
                  kInfinity, to_goal};
}

void SweepSolver::advance(double budget) {
  if (!planned_) return plan();
  const Sweep::Stage before = sweep_->stage();
  sweep_->advance(budget);
  take_results(before);
  assert(!sweep_ || sweep_->stage() != Sweep::Stage::kProved);
}

void SweepSolver::plan() {
  planned_ = true;
  const Graph& graph = targets_.graph();
  const State none(graph.size(), 0);
  Clusters clusters(graph, none, run_.threads());
  part_ = find_swept_part(graph, clusters, targets_.wanted(clusters), run_);
  if (part_.headings.empty()) return;
  sweep_ = std::make_unique<Sweep>(part_.graph, part_.headings, first_goal(), run_);
}

}  // namespace spinbound
