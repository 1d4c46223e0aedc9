// A rung's first step relaxes the graph, and bounds ln Z from both sides. Each further step doubles
// the descent of its upper bound, so that a large graph has something to show early.
#include "base/runtime/parallel.hpp"
#include "engines/eliminate/mean_cutset.hpp"
#include "engines/eliminate/mini_buckets.hpp"
#include "engines/eliminate/planner.hpp"
#include "engines/eliminate/tuning.hpp"
#include "engines/eliminate/work.hpp"
#include "engines/flow/roof.hpp"
#include "engines/search/state_search.hpp"
#include "methods/mini-buckets/method.hpp"
#include "methods/mini-buckets/tuning.hpp"
#include "methods/room.hpp"

namespace spinbound {
namespace {

/// A rung is skipped unless it drops less than this of the last's.
constexpr double kLeastRungGain = 0.85;
/// In Plan::work: for all the steps of one bound on one rung.
constexpr double kDescentWork = 1.5e9;
/// In Plan::work: of one elimination.
constexpr double kLongestPass = 1e10;
/// The most work for finding the state that the means start from.
constexpr double kLongestStartSearch = 5e8;
/// The first width is forecast as this share of the couplings that a spanning tree leaves out.
constexpr double kFirstLoss = 0.01;
/// Each later step is forecast to leave this share of the width.
constexpr double kStepGain = 0.7;

double search_work(const Graph& graph, const RungTuning& tuning) {
  return std::min(graph.extent() * tuning.search_per_arc, kLongestStartSearch);
}

/// The best state if a quick minimum cut gives it, and otherwise a good one.
State good_state(const Graph& graph, Run& run) {
  const CutWork work(graph, run);
  const std::optional<Cut> cut = work.hubs < work.arcs ? settle_by_cut(graph, run) : std::nullopt;
  if (cut && std::ranges::find(cut->state, 0) == cut->state.end()) return cut->state;
  StateSearch search(graph, 0, run);
  run.count(search.advance(search_work(graph, run.tuning<RungTuning>())));
  return search.best();
}

class LogZLadder : public Solver {
 public:
  LogZLadder(LogZTargets& targets, Run& run)
      : targets_(targets), graph_(targets.graph()), run_(run), tuning_(run.tuning<RungTuning>()) {
    const double weight = sum_each_index<double>(
        run.threads(), graph_.coupling.size(), [&](double& total, std::size_t arc) {
          const double size = std::abs(graph_.coupling[arc]);
          total += size * std::min(size, 1.0) / 2;
        });
    // A tree leaves out all edges but one for each spin.
    const double edges = static_cast<double>(graph_.to.size()) / 2;
    dropped_ = std::max(edges - graph_.size(), 0.0);
    first_width_ = kFirstLoss * weight * dropped_ / (edges + 1);
  }

  [[nodiscard]] Forecasts forecast() const override {
    if (steps_left_ == 0 && rung_ == tuning_.widths.size()) return {};
    const double width = steps_taken_ == 0 ? first_width_ : kStepGain * log_z_.width();
    const double work = steps_left_ > 0 ? next_descent() * upper_work(plan_work_) : rung_work();
    return {{"bounding", work, width, width <= targets_.goal() ? work : kInfinity}};
  }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    steps_left_ > 0 ? descend() : start_rung();
  }

  [[nodiscard]] Ending ending() const override {
    return dropped_ == 0 && steps_taken_ > 0 ? Ending::kRounding : Ending::kLoose;
  }

 private:
  /// The first rung shrinks to fit the memory, so that there is always some bound.
  [[nodiscard]] int next_width() const {
    const int fits = std::ilogb(static_cast<double>(run_.max_memory()) / 32 / graph_.size());
    const int width = std::min<int>(tuning_.widths[rung_], graph_.size());
    return rung_ == 0 ? std::clamp(fits, 1, width) : width;
  }

  [[nodiscard]] int next_descent() const {
    return std::min(steps_left_, std::max(steps_taken_, 2));
  }

  [[nodiscard]] double upper_work(double plan_work) const {
    return TableWork::both_ways(Domain::kLog, run_).of(graph_.size(), plan_work) +
           dropped_ * run_.tuning<TableTuning>().dropped_edge_work;
  }

  [[nodiscard]] double rung_work() const {
    const double pass =
        std::min(graph_.size() * (kStepWork + std::ldexp(fill_, next_width())), kLongestPass);
    const double lower = TableWork::both_ways(Domain::kLinear, run_).of(graph_.size(), pass);
    const double start = means_.empty() ? search_work(graph_, tuning_) : 0;
    return start + 4 * graph_.extent() * kOrderArcWork +
           (steps_within(pass, tuning_.mean_steps) - 1) * lower + 2 * upper_work(pass);
  }

  [[nodiscard]] int steps_within(double plan_work, int most) const {
    return static_cast<int>(std::min<double>(std::max(kDescentWork / plan_work, 3.0), most));
  }

  /// 0 if not even one pass is possible, and 1 if the conditionals do not fit.
  [[nodiscard]] int steps_for(const Plan& plan, int most) const {
    const auto bytes = static_cast<double>(run_.max_memory());
    if (plan.work > kLongestPass || !PlanLimits{bytes}.allow(plan)) return 0;
    if (dropped_ == 0 || !PlanLimits{bytes, true}.allow(plan)) return 1;
    return steps_within(plan.work, most);
  }

  void start_rung() {
    if (means_.empty()) {
      const State state = good_state(graph_, run_);
      means_.assign(state.begin(), state.end());
    }
    const int width = next_width();
    const bool last = ++rung_ == tuning_.widths.size();
    if (run_.should_stop()) return;
    Relaxation relaxation = relax(graph_, width, run_);
    // A wider table that drops hardly fewer edges is not worth its time, unless it is the last.
    if (relaxation.cost >= (last ? 1 : kLeastRungGain) * last_cost_ || run_.should_stop()) return;
    last_cost_ = relaxation.cost;
    dropped_ = static_cast<double>(relaxation.dropped.size());
    bound_from_below(relaxation);
    if (run_.should_stop()) return;

    Buffer<float> beliefs(graph_.size());
    for (const Spin v : graph_.spins()) {
      // The lower bound leans towards one state more than the truth does.
      beliefs[v] = static_cast<float>(std::atanh(0.9 * std::clamp(means_[v], -1.0, 1.0)));
    }
    upper_ = std::make_unique<MiniBuckets>(graph_, std::move(relaxation), beliefs, run_);
    plan_work_ = upper_->plan().work;
    fill_ = std::ldexp(plan_work_ / graph_.size() - kStepWork, -width);
    steps_left_ = steps_for(upper_->plan(), tuning_.descent_steps);
    steps_taken_ = 0;
    if (steps_left_ == 0 || dropped_ == 0) rung_ = tuning_.widths.size();
    descend();
  }

  void bound_from_below(const Relaxation& relaxation) {
    MeanCutset lower(graph_, relaxation, run_);
    for (int left = steps_for(lower.plan(), tuning_.mean_steps);
         left-- > 0 && !run_.should_stop();) {
      take({lower.bound(means_, left > 0), kInfinity});
    }
  }

  void descend() {
    for (int count = next_descent(); count > 0 && !run_.should_stop(); --count) {
      take({-kInfinity, upper_->bound(1, --steps_left_ > 0)});
      ++steps_taken_;
    }
    // Other methods may run before the next step, and need the memory.
    upper_->release_tables();
    if (steps_left_ == 0) upper_.reset();
  }

  void take(Interval bounds) {
    log_z_ = intersect_proofs(log_z_, bounds);
    targets_.tighten(log_z_);
  }

  LogZTargets& targets_;
  const Graph& graph_;
  Run& run_;
  const RungTuning& tuning_;
  double first_width_ = 0;       // The forecast until there are bounds.
  std::size_t rung_ = 0;         // The next to start.
  std::vector<double> means_;    // Of each spin, as the last lower bound left them.
  Interval log_z_ = kAnyNumber;  // From this method alone.

  // The last rung that was not skipped. start_rung() sets these together.
  std::unique_ptr<MiniBuckets> upper_;  // While it has steps left.
  int steps_left_ = 0;                  // Of its descent.
  int steps_taken_ = 0;                 // Likewise.
  double last_cost_ = kInfinity;        // Its Relaxation::cost.
  double dropped_ = 0;                  // The number of edges that it left out.
  double plan_work_ = 0;                // Its Plan::work...
  double fill_ = 2;                     // ...for each spin and entry of its widest table.
};

}  // namespace

std::unique_ptr<Solver> mini_buckets_log_z(LogZTargets& targets, Scheduler& /*scheduler*/) {
  return if_room_for(kRelaxedArcBytes, targets,
                     std::make_unique<LogZLadder>(targets, targets.run()));
}

}  // namespace spinbound
