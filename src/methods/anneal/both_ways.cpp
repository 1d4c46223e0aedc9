#include "methods/anneal/both_ways.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/numeric/confidence.hpp"
#include "base/numeric/functions.hpp"
#include "base/runtime/parallel.hpp"
#include "methods/anneal/annealer.hpp"
#include "methods/anneal/exact_starts.hpp"
#include "methods/pilot.hpp"

namespace spinbound {
namespace {

constexpr std::string_view kSeekingStep = "seeking a sampler";
constexpr std::string_view kRunningStep = "annealing for bounds";

/// Against a search for a sampler, or runs with no goal in sight, paying off.
constexpr double kBothWaysOdds = 8;
/// Of the steps, from series to series. A final one may be twice as long as that.
constexpr std::uint64_t kSeriesGrowth = 4;
/// Of the risk that is left: for a series that is planned to reach the goal, and for any other.
constexpr double kFinalRiskShare = 0.75;
constexpr double kPassingRiskShare = 1.0 / 32;
constexpr std::uint64_t kLongestRun = std::uint64_t{1} << 24;
/// In batches: the least step of a series.
constexpr std::size_t kLeastBatches = 2;
/// Of the time limit's work, that a plan may take...
constexpr double kShareOfTime = 0.75;
/// ...unless it is for a width of this already.
constexpr double kCoarsestGoal = 2;
/// No series has the runs for a smaller one.
constexpr double kFinestGoal = 1e-5;
/// Of a series, in each direction.
constexpr double kMostRuns = 1 << 20;
/// Where the two directions differ by this factor, mean fields may have missed a phase.
constexpr double kMissedPhase = 3;
/// Of one weight, in a bound.
constexpr double kBettingWork = 3000;

double average_of(std::span<const double> values) {
  return std::reduce(values.begin(), values.end()) / std::max<double>(values.size(), 1);
}

double variance_of(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = average_of(values);
  double squares = 0;
  for (const double value : values) squares += std::pow(value - mean, 2);
  return squares / std::max(count, 1.0);
}

/// A forecast of how far a bound is from the truth.
double gap_of(double variance, double runs, double log_odds) {
  const double spread = std::expm1(std::min(variance, 100.0));
  return std::min(std::sqrt(2 * log_odds * spread / runs) + log_odds / runs, variance / 2 + 2);
}

}  // namespace

double BothWays::log_odds_at(std::uint64_t steps) const {
  return 1 - std::log((steps == steps_ ? risk_ : kFinalRiskShare * risk_left_) / 2);
}

double BothWays::variance_at(std::uint64_t steps) const {
  return variance_ * static_cast<double>(steps_) / static_cast<double>(steps);
}

double BothWays::distance_at(std::uint64_t steps, bool is_backward) const {
  // Drawing the start counts as a pass.
  const double updates = static_cast<double>(steps * Schedule::kSegments + 1) * graph_.size();
  return up(updates * kUpdateError + (is_backward ? max_sample_distance(graph_.size()) : 0));
}

double BothWays::step_work() const {
  return paths_ ? paths_->path().step_work() : batch_pass_work(graph_);
}

double BothWays::batch_work(std::uint64_t steps) const {
  const double run = static_cast<double>(steps * Schedule::kSegments + 8) * step_work() +
                     kBatchSize * kBettingWork;
  return sampler_ == Ending::kReached ? 2 * run + kBatchSize * source_->work_per_draw() : run;
}

BothWays::Plan BothWays::plan() const {
  if (steps_ == 0) return {1, kLeastBatches, kInfinity};
  double goal = targets_.share_of(targets_.goal());
  Plan plan = plan_for(goal);
  const double work_to_goal = plan.work_to_goal;
  // A goal that is too fine, or too far for the time limit, is approached by way of a coarser one.
  const double most = run_.horizon() > 0 ? kShareOfTime * run_.work_in_time() : kInfinity;
  while (plan.work_to_goal >= most && goal < kCoarsestGoal)
    plan = plan_for(goal = std::max(1.5 * goal, kFinestGoal));
  plan.work_to_goal = work_to_goal;
  return plan;
}

BothWays::Plan BothWays::plan_for(double width) const {
  const double gap = 0.48 * width;
  const auto made =
      static_cast<double>(sampler_ == Ending::kReached ? backward_.size() : forward_.size());
  Plan best{steps_ * kSeriesGrowth, kLeastBatches, kInfinity};
  for (std::uint64_t steps = steps_; steps <= kLongestRun; steps += (steps + 1) / 2) {
    const double spread = std::expm1(std::min(variance_at(steps), 100.0));
    const double runs = log_odds_at(steps) * (2 * spread / (gap * gap) + 1 / gap);
    if (runs > kMostRuns || gap < 32 * distance_at(steps, true)) continue;
    // Once the present series is close, its own width is the better guide.
    const double growth = std::pow(width_ / 2 / gap, 2);
    const double more = growth < 4 ? made * (growth - 1) : runs - made;
    const double left = steps == steps_ ? std::max(more, made / 8) : runs;
    // The last step overshoots, which favours many short runs over a few long ones.
    const double work = (left / kBatchSize + kLeastBatches) * batch_work(steps);
    if (work >= best.work_to_goal) continue;
    if (steps > 2 * kSeriesGrowth * steps_) {
      best = {steps_ * kSeriesGrowth, kLeastBatches, work};
    } else if (steps > steps_) {
      best = {steps, kLeastBatches, work, true};
    } else {
      const double pairs = std::ceil(std::min(left, made / 2 + 1) / kBatchSize / 2);
      best = {steps, 2 * static_cast<std::size_t>(pairs), work, true};
    }
  }
  return best;
}

Forecasts BothWays::forecast() const {
  if (has_ended_) return {};
  Forecasts steps;
  if (sampler_ == Ending::kOverBudget) {
    const double work = std::max(seeking_, kFirstPilot * kGuessedDrawWork * graph_.extent());
    steps.push_back({kSeekingStep, work, kInfinity, kInfinity, kBothWaysOdds});
  }
  const Plan next = plan();
  const auto batches = static_cast<double>(next.batches);
  Forecast runs{kRunningStep, batches * batch_work(next.steps)};
  if (steps_ > 0) {
    const double made = next.steps == steps_ ? static_cast<double>(forward_.size()) : 0;
    const double gap =
        gap_of(variance_at(next.steps), made + batches * kBatchSize, log_odds_at(next.steps));
    const bool has_sampler = sampler_ == Ending::kReached;
    // With no upper bound in sight, a lower one within eps is all that it can give.
    const double gap_now =
        gap_of(variance_, static_cast<double>(forward_.size()), log_odds_at(steps_));
    if (!has_sampler && gap_now < targets_.goal() / 2) return steps;
    runs.width = gap + (has_sampler ? gap : std::max(targets_.width() - gap_now, 0.0));
    if (has_sampler) runs.work_to_goal = next.work_to_goal;
  }
  if (runs.work_to_goal == kInfinity) runs.odds = kBothWaysOdds;
  if (next.steps <= kLongestRun && static_cast<double>(forward_.size()) <= kMostRuns)
    steps.push_back(runs);
  return steps;
}

double BothWays::bytes_held() const {
  const auto weights = static_cast<double>(forward_.capacity() + backward_.capacity());
  return (paths_ ? landscape_bytes(graph_) : 0) + (source_ ? sampler_bytes() : 0) +
         weights * sizeof(double);
}

void BothWays::advance(std::string_view step) {
  has_ended_ = !paths_ && why_not_anneal(graph_, run_);
  if (has_ended_) return;
  if (step == kSeekingStep) return seek_sampler();
  const Plan next = plan();
  has_ended_ = next.steps != steps_ && !start_series(next);
  if (has_ended_) return;
  has_ended_ = !run_batches(next.batches, false);
  // Costly samples are wasted on a series that is soon left.
  if (!has_ended_ && sampler_ == Ending::kReached &&
      (next.is_final || kBatchSize * source_->work_per_draw() < batch_work(steps_) / 2))
    run_batches(next.batches, true);
  conclude();
}

void BothWays::seek_sampler() {
  const double work = std::max(seeking_, kFirstPilot * kGuessedDrawWork * graph_.extent());
  if (!source_) source_ = scheduler_.samples_of(graph_, run_, sampler_bytes());
  sampler_ = source_->prepare(work);
  seeking_ += work;
}

bool BothWays::start_series(const Plan& plan) {
  if (steps_ == 0) {
    const Risk risk = scheduler_.take_risk();
    risk_left_ = risk.chance;
    seeds_.emplace(Draw{risk.seed, 0}, Purpose::kEstimates, 1);
    paths_ = std::make_unique<PlainPaths>(graph_, run_);
  }
  risk_ = risk_left_ * (plan.is_final ? kFinalRiskShare : kPassingRiskShare);
  risk_left_ = down(risk_left_ - risk_);
  // The pilots are as long as the runs of the last series.
  const std::uint64_t earlier = std::max<std::uint64_t>(std::exchange(steps_, plan.steps), 1);
  if (!paths_->choose(earlier, seeds_.value().bits())) return false;
  loss_ = std::min(targets_.goal() / 40, 1e-3);
  width_ = kInfinity;
  forward_.clear();
  backward_.clear();
  return true;
}

std::optional<LaneSums> BothWays::run_batch(Buffer<Lanes> spins, bool is_backward,
                                            Draw draw) const {
  const std::uint64_t steps = steps_ * Schedule::kSegments;
  const auto poll_period = static_cast<std::uint64_t>(1e6 / step_work()) + 1;
  Batch batch(paths_->path(), std::move(spins), is_backward ? 1 : 0, draw);
  if (is_backward) batch.weigh_residual(-1);
  for (std::uint64_t i = 0; i < steps; ++i) {
    if (i % poll_period == 0 && run_.should_stop()) return std::nullopt;
    const auto done = static_cast<double>(is_backward ? steps - i - 1 : i + 1);
    batch.step_to(paths_->schedule().place_at(done / static_cast<double>(steps)), false);
  }
  if (!is_backward) batch.weigh_residual();
  return batch.log_weights();
}

bool BothWays::run_batches(std::size_t batches, bool is_backward) {
  const std::size_t fit = run_.max_memory() / 4 / sizeof(Lanes) / graph_.size();
  std::vector<double>& weights = is_backward ? backward_ : forward_;
  const std::uint64_t seed = seeds_.value().bits();
  const StartSamples lone = paths_->draw(batches, seed);
  for (std::size_t first = 0; first < batches;) {
    std::vector<Buffer<Lanes>> starts(std::clamp<std::size_t>(fit, 1, batches - first));
    if (is_backward) {
      sampler_ = draw_batches(*source_, graph_.size(), seed, starts);
      run_.set_stage(kRunningStep);
      if (sampler_ != Ending::kReached) return false;
    }
    std::vector<std::optional<LaneSums>> found(starts.size());
    run_tasks(run_.threads(), starts.size(), [&](std::size_t i, int /*worker*/) {
      const Draw draw{seed, first + i};
      found[i] =
          run_batch(is_backward ? std::move(starts[i]) : lone(draw.index), is_backward, draw);
    });
    for (const std::optional<LaneSums>& batch : found) {
      if (!batch) return false;
      weights.insert(weights.end(), batch->begin(), batch->end());
    }
    first += starts.size();
  }
  run_.count(static_cast<double>(batches * (steps_ * Schedule::kSegments + 8)) * step_work());
  return true;
}

void BothWays::conclude() {
  variance_ = std::max(variance_of(forward_), variance_of(backward_));
  run_.count(kBettingWork * static_cast<double>(forward_.size() + backward_.size()));
  // Where both directions see the same states, their variances are alike, and so is what the two
  // mean log weights lose between them.
  const double usual = variance_of(forward_);
  const double lost = -average_of(forward_) - average_of(backward_);
  if (!backward_.empty() && std::max(variance_of(backward_), lost) > kMissedPhase * (usual + 1))
    paths_->keep_to_fair_coins();

  const std::uint64_t steps = steps_ * Schedule::kSegments;
  const double rounding = paths_->rounding(steps);
  const Interval start = paths_->log_z();
  const auto bound = [&](std::span<const double> weights, bool is_backward) {
    return least_log_mean(weights, distance_at(steps_, is_backward), loss_, risk_ / 2) - rounding;
  };
  const double forward = down(bound(forward_, false));
  const double backward = down(bound(backward_, true));
  const Interval log_z{down(start.lo + forward), up(start.hi - backward)};
  width_ = log_z.width();
  targets_.tighten_likely(log_z);
  if (!run_.is_traced()) return;
  run_.trace(
      fmt::format("series from {}, of {} steps, at a risk of {:.2g}: {} runs forward and {} "
                  "backward, variance {:.2g}",
                  paths_->path().base.empty() ? "fair coins" : "mean fields", steps, risk_,
                  forward_.size(), backward_.size(), variance_));
}

}  // namespace spinbound
