#include "eliminate/planner.hpp"

#include <numeric>

#include "eliminate/min_fill.hpp"
#include "eliminate/sweep.hpp"

namespace spinbound {
namespace {

// The work for each spin, in the units of Plan::work, above which a rule is worth trying.
constexpr double kMinDegreeWork = 1000;
constexpr double kSweepWork = 10'000;
constexpr double kMinFillWork = 200'000;

constexpr std::uint32_t kMinFillVariants = 12;
constexpr Spin kMaxMinFillSpins = 50'000;
/// Other ties change the width of a minimum-fill order by a few spins at most.
constexpr int kNearMiss = 4;

}  // namespace

int PlanLimits::max_width() const {
  return std::min(width, std::ilogb(std::max(bytes, 1.0) / sizeof(double)));
}

bool PlanLimits::allow(const Plan& plan) const {
  // The sum of all tables is an upper bound that is far quicker to find.
  constexpr double kMostBytesPerEntry = 128;
  return plan.width <= width &&
         (plan.entries * kMostBytesPerEntry <= bytes || plan.bytes(keep_conditionals) <= bytes);
}

const Plan* Planner::find(const Graph& graph, const PlanLimits& limits,
                          std::span<const Spin> hint) {
  graph_ = &graph;
  limits_ = limits;
  max_width_ = limits.max_width();
  found_ = false;

  // Clusters are numbered breadth first, so going backward is perfect on a tree.
  trial_.order.resize(graph.size());
  std::iota(trial_.order.rbegin(), trial_.order.rend(), 0);
  consider();
  if (!hint.empty()) {
    trial_.order.assign(hint.begin(), hint.end());
    consider();
  }
  if (!found_ && limits.thorough && starts_too_wide()) return nullptr;
  bool within_sight = false;
  if (worth(kMinDegreeWork)) {
    trial_.order.clear();
    // Minimum fill can mend a miss by a third or so, and is too slow to try on a wider one.
    min_degree_.start(graph, limits.thorough ? max_width_ * 3 / 2 : max_width_);
    within_sight = min_degree_.eliminate(trial_.order);
    if (within_sight) consider();
  }
  if (limits.thorough && worth(kSweepWork)) try_sweeps();
  if (limits.thorough && within_sight && graph.size() <= kMaxMinFillSpins) try_min_fill();
  return found_ ? &best_ : nullptr;
}

/// A graph is at least as wide as any part of it, and a cluster's first spins form a ball.
bool Planner::starts_too_wide() {
  constexpr Spin kBallSize = 8000;
  if (graph_->size() < 2 * kBallSize) return false;
  Graph ball;
  for (Spin v = 0; v < kBallSize; ++v) {
    for (const Spin u : graph_->neighbours(v)) {
      if (u < kBallSize) ball.to.push_back(u);
    }
    ball.first.push_back(static_cast<Arc>(ball.to.size()));
  }
  ball.field.assign(kBallSize, 0);
  return Planner(run_).find(ball, {.bytes = kInfinity, .width = max_width_}) == nullptr;
}

void Planner::consider() {
  if (!trial_.build(*graph_, max_width_) || (found_ && trial_.work >= best_.work)) return;
  if (!limits_.allow(trial_)) return;
  std::swap(best_, trial_);
  found_ = true;
}

bool Planner::worth(double work) {
  if (found_ && best_.work <= work * graph_->size()) return false;
  return !run_.should_stop();
}

void Planner::try_sweeps() {
  Spin start = 0;
  for (int sweep = 0; sweep < 3 && worth(kSweepWork); ++sweep) {
    narrow_front_order(*graph_, start, trial_.order);
    consider();
    breadth_first_order(*graph_, start, trial_.order);
    start = trial_.order.back();
    consider();
  }
}

void Planner::try_min_fill() {
  for (std::uint32_t variant = 0; variant < kMinFillVariants; ++variant) {
    if (!worth(kMinFillWork * (variant + 1))) return;
    const int width = (found_ ? best_.width : max_width_) + kNearMiss;
    if (min_fill_order(*graph_, width, variant, trial_.order)) {
      consider();
    } else if (variant == 0) {
      return;
    }
  }
}

}  // namespace spinbound
