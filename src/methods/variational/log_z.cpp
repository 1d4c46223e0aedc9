#include "eliminate/mean_cutset.hpp"
#include "eliminate/mini_buckets.hpp"
#include "eliminate/planner.hpp"
#include "flow/roof.hpp"
#include "methods/variational/method.hpp"
#include "runtime/parallel.hpp"
#include "search/state_search.hpp"

namespace spinbound {
namespace {

/// The best state if a minimum cut gives it, and otherwise a good one.
State good_state(const Graph& graph, Run& run) {
  const std::optional<Cut> cut = settle_by_cut(graph, run);
  if (cut && std::ranges::find(cut->state, 0) == cut->state.end()) return cut->state;
  StateSearch search(graph, 0, run);
  run.count(search.advance(graph.extent() * run.tuning().variational.search_per_arc));
  return search.best();
}

class VariationalLadder : public Solver {
 public:
  VariationalLadder(LogZTargets& targets, Run& run)
      : targets_(targets), graph_(targets.graph()), run_(run), tuning_(run.tuning().variational) {
    // A tree leaves out all edges but one for each spin, and loses a tenth or so of their weight.
    const double weight = sum_each_index<double>(
        run.threads(), graph_.coupling.size(), [&](double& total, std::size_t arc) {
          const double size = std::abs(graph_.coupling[arc]);
          total += size * std::min(size, 1.0) / 2;
        });
    dropped_ = std::max(static_cast<double>(graph_.to.size()) / 2 - graph_.size(), 0.0);
    expected_ = 0.1 * weight * dropped_ / static_cast<double>(graph_.to.size() + 1);
  }

  [[nodiscard]] std::optional<Forecast> forecast() const override {
    if (rung_ == tuning_.widths.size()) return std::nullopt;
    const WorkRates& rates = run_.rates();
    const double pass = std::min(plan_work(tuning_.widths[rung_]), tuning_.longest_pass);
    const double backward = pass * rates.table_entry * rates.backward_pass;
    const double lower = work_of_elimination(pass, Domain::kLinear, true, rates) + backward;
    const double upper = work_of_elimination(pass, Domain::kLog, true, rates) + backward +
                         dropped_ * rates.dropped_edge;
    const double start = means_.empty() ? graph_.extent() * tuning_.search_per_arc : 0;
    const double work = start + steps_within(pass, tuning_.mean_steps) * lower +
                        steps_within(pass, tuning_.descent_steps) * upper;
    return Forecast{"bounding", work, expected_, expected_ <= targets_.goal() ? work : kInfinity};
  }

  void advance(double /*budget*/) override {
    if (means_.empty()) {
      const State state = good_state(graph_, run_);
      means_.assign(state.begin(), state.end());
    }
    const int width = tuning_.widths[rung_++];
    if (run_.should_stop()) return;
    Relaxation relaxation = relax(graph_, width, run_);
    // A wider table that drops hardly fewer edges is not worth its time, unless it is the last.
    const bool last = rung_ == tuning_.widths.size();
    if (relaxation.cost >= (last ? 1 : tuning_.least_gain) * last_cost_ || run_.should_stop())
      return;
    last_cost_ = relaxation.cost;
    dropped_ = static_cast<double>(relaxation.dropped.size());
    bound_from_below(relaxation);
    if (!run_.should_stop()) bound_from_above(std::move(relaxation), width);
    expected_ = 0.7 * log_z_.width();
    if (dropped_ == 0) stop_with(Ending::kRounding);
  }

  [[nodiscard]] Ending ending() const override { return ending_; }

 private:
  /// A forecast of Plan::work at this width.
  [[nodiscard]] double plan_work(int width) const {
    return graph_.size() * (kStepWork + std::ldexp(fill_, std::min<int>(width, graph_.size())));
  }

  [[nodiscard]] int steps_within(double plan_work, int most) const {
    return static_cast<int>(std::min<double>(std::max(tuning_.descent / plan_work, 3.0), most));
  }

  /// 0 if not even one pass is possible, and 1 if the conditionals do not fit.
  [[nodiscard]] int steps_for(const Plan& plan, int most) const {
    const auto bytes = static_cast<double>(run_.max_memory());
    if (plan.work > tuning_.longest_pass || !PlanLimits{bytes}.allow(plan)) return 0;
    return PlanLimits{bytes, true}.allow(plan) ? steps_within(plan.work, most) : 1;
  }

  void bound_from_below(const Relaxation& relaxation) {
    MeanCutset lower(graph_, relaxation, run_);
    for (int left = steps_for(lower.plan(), tuning_.mean_steps);
         left-- > 0 && !run_.should_stop();) {
      take({lower.bound(means_, left > 0), kInfinity});
    }
  }

  void bound_from_above(Relaxation relaxation, int width) {
    Buffer<float> beliefs(graph_.size());
    for (const Spin v : graph_.spins()) {
      // The lower bound leans towards one state more than the truth does.
      beliefs[v] = static_cast<float>(std::atanh(0.9 * std::clamp(means_[v], -1.0, 1.0)));
    }
    MiniBuckets upper(graph_, std::move(relaxation), beliefs, run_);
    fill_ = std::ldexp(upper.plan().work / graph_.size() - kStepWork,
                       -std::min<int>(width, graph_.size()));
    const int steps = steps_for(upper.plan(), tuning_.descent_steps);
    for (int left = steps; left-- > 0 && !run_.should_stop() && !targets_.is_done();) {
      take({-kInfinity, upper.bound(1, left > 0 && dropped_ > 0)});
      if (dropped_ == 0) break;
    }
    if (steps == 0) stop_with(Ending::kLoose);
  }

  void take(Interval bounds) {
    log_z_ = intersect_proofs(log_z_, bounds);
    targets_.tighten(log_z_);
  }

  void stop_with(Ending ending) {
    rung_ = tuning_.widths.size();
    ending_ = ending;
  }

  LogZTargets& targets_;
  const Graph& graph_;
  Run& run_;
  const VariationalTuning& tuning_;
  std::size_t rung_ = 0;            // The next to take.
  std::vector<double> means_;       // Of each spin, as the last lower bound left them.
  Interval log_z_ = kAnyNumber;     // From this method alone.
  Ending ending_ = Ending::kLoose;  // See ending().
  double expected_ = 0;             // The width after the next rung.

  // Of the last rung that was not skipped.
  double last_cost_ = kInfinity;  // Its Relaxation::cost.
  double dropped_ = 0;            // The number of edges that it left out.
  double fill_ = 2;               // Its Plan::work for each spin and entry of its widest table.
};

}  // namespace

std::unique_ptr<Solver> variational_log_z(LogZTargets& targets, Run& run) {
  return std::make_unique<VariationalLadder>(targets, run);
}

}  // namespace spinbound
