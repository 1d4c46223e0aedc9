#include "solve/variational.hpp"

#include "eliminate/mean_cutset.hpp"
#include "eliminate/mini_buckets.hpp"
#include "eliminate/planner.hpp"
#include "solve/optimum.hpp"

namespace spinbound {
namespace {

constexpr std::array kWidths{1, 5, 8, 10, 12, 14, 16, 18, 20, 22};
/// Of the tables of one rung, over all the steps of its descent.
constexpr double kWorkOfDescent = 1.5e9;
constexpr double kMostWorkOfOnePass = 1e10;

}  // namespace

Variational::Variational(const Graph& graph, Run& run) : graph_(graph), run_(run) {
  EngineList unused;
  const State state = find_optimum(graph, false, unused, run).state;
  means_.assign(state.begin(), state.end());
}

bool Variational::climb(const std::function<void()>& on_bounds) {
  run_.set_stage("bounding");
  Narrowing narrowing;
  // A wider table that drops hardly fewer edges is not worth its time.
  do {
    if (rung_ == kWidths.size() || run_.should_stop()) return false;
    narrowing = narrow_by_edges(graph_, kWidths[rung_++]);
  } while (narrowing.cost >= 0.85 * last_cost_);
  last_cost_ = narrowing.cost;

  const auto bytes = static_cast<double>(run_.max_memory());
  // 0 steps if not even one pass is possible, and 1 if the conditionals do not fit.
  const auto steps_for = [&](const Plan& plan, double most) {
    if (plan.work > kMostWorkOfOnePass || !PlanLimits{bytes}.allow(plan)) return 0;
    if (!PlanLimits{bytes, true}.allow(plan)) return 1;
    return static_cast<int>(std::clamp(kWorkOfDescent / plan.work, 3.0, most));
  };
  const auto take = [&](Interval bounds) {
    log_z_ = intersect(log_z_, bounds);
    on_bounds();
  };
  {
    MeanCutset lower(graph_, narrowing, run_);
    for (int left = steps_for(lower.plan(), 4); left-- > 0 && !run_.stopped();) {
      take({lower.bound(means_, left > 0), kInfinity});
    }
  }
  beliefs_.resize(graph_.size());
  for (const Spin v : graph_.spins()) {
    // The lower bound leans towards one state more than the truth does.
    beliefs_[v] = static_cast<float>(std::atanh(0.9 * std::clamp(means_[v], -1.0, 1.0)));
  }
  MiniBuckets upper(graph_, std::move(narrowing), beliefs_, run_);
  const int steps = steps_for(upper.plan(), 40);
  for (int left = steps; left-- > 0 && !run_.stopped();)
    take({-kInfinity, upper.bound(1, left > 0)});
  if (steps == 0) rung_ = kWidths.size();
  return true;
}

}  // namespace spinbound
