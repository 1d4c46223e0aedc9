// Bounds on ln Z that hold with a confidence, however badly the replicas mix.
//
// Without resampling, the weights of replicas are independent and have the mean Z / Z', where Z' is
// that of their start, so a bet against a smaller mean gives a lower bound. The same path, run
// backward from exact samples, gives weights with the mean Z' / Z, and so an upper bound (Grosse,
// Ghahramani and Adams 2015). docs/soundness.md has the argument.
//
// Runs with one schedule make a *series*, whose bounds tighten as it grows. When longer runs would
// be the better buy, a new series starts, with a share of the risk of its own. Most of the risk is
// kept for the series that is planned to reach the goal.
#pragma once

#include "methods/anneal/plain_paths.hpp"
#include "methods/scheduler.hpp"

namespace spinbound {

class BothWays {
 public:
  BothWays(LogZTargets& targets, Scheduler& scheduler)
      : targets_(targets), graph_(targets.graph()), run_(targets.run()), scheduler_(scheduler) {}

  // As for a Solver.
  [[nodiscard]] Forecasts forecast() const;
  void advance(std::string_view step);
  [[nodiscard]] double bytes_held() const;

 private:
  /// A further step of runs.
  struct Plan {
    std::uint64_t steps;  // In each segment. Any other than the series's starts a new one.
    std::size_t batches;  // In each direction.
    double work_to_goal;
    bool is_final = false;  // Whether no longer series is planned.
  };

  [[nodiscard]] Plan plan() const;
  [[nodiscard]] Plan plan_for(double width) const;
  /// An upper bound on how far a run of so many steps is from an ideal one, in total variation.
  [[nodiscard]] double distance_at(std::uint64_t steps, bool is_backward) const;
  [[nodiscard]] double sampler_bytes() const { return static_cast<double>(run_.max_memory()) / 4; }
  /// Of one step of one batch.
  [[nodiscard]] double step_work() const;
  /// Forecasts, for runs of so many steps: the variance of a log weight...
  [[nodiscard]] double variance_at(std::uint64_t steps) const;
  /// ...the work of a batch in each direction that is open...
  [[nodiscard]] double batch_work(std::uint64_t steps) const;
  /// ...and ln of the capital that a bet must reach, if they are to reach the goal.
  [[nodiscard]] double log_odds_at(std::uint64_t steps) const;

  void seek_sampler();
  /// Each returns false if it could not be finished.
  bool start_series(const Plan& plan);
  bool run_batches(std::size_t batches, bool is_backward);
  [[nodiscard]] std::optional<LaneSums> run_batch(Buffer<Lanes> spins, bool is_backward,
                                                  Draw draw) const;
  void conclude();

  LogZTargets& targets_;
  const Graph& graph_;
  Run& run_;
  Scheduler& scheduler_;
  bool has_ended_ = false;

  // The first series sets these together.
  double risk_left_ = 0;  // Of the method's share, for the series to come.
  std::optional<RandomStream> seeds_;
  std::unique_ptr<PlainPaths> paths_;

  std::unique_ptr<SampleSource> source_;
  Ending sampler_ = Ending::kOverBudget;  // How the search for one, or its last draw, ended.
  double seeking_ = 0;                    // The work that the search has had.

  std::uint64_t steps_ = 0;       // Of the present series, in each segment; 0 before the first.
  double risk_ = 0;               // Of its two directions together.
  std::vector<double> forward_;   // Its log weights...
  std::vector<double> backward_;  // ...and the same for the other direction.
  double variance_ = 0;           // Of those.
  double width_ = kInfinity;      // Of its bounds.
  double loss_ = 0;               // See least_log_mean().
};

}  // namespace spinbound
