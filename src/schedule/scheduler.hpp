// The one place that chooses between methods. It knows none of them: only their forecasts, and the
// work that each has been counted to do.
//
// The *favourite* is the method that expects to reach the goal with the least work in all. But a
// forecast can be wrong, and a limit can end the run first, so the others get work too: in inverse
// proportion to the width that each expects. The next step goes to whichever is furthest behind its
// share. For example, with an elimination of 8 s as the favourite, a walk that is tightening the
// bounds first gets 1 s; if it finishes in that, the elimination never starts.
//
// A method whose steps take more work than it forecast is trusted less: its later forecasts are
// multiplied by a running geometric mean of its overruns. No choice here rests on the clock or the
// number of threads.
#pragma once

#include <string>
#include <vector>

#include "schedule/registry.hpp"
#include "schedule/tuning.hpp"

namespace spinbound {

/// How the work on some targets ended.
struct Outcome {
  Ending ending = Ending::kReached;
  std::string methods;  ///< The names of those that gave the result, joined by '+'.
  /// The least work that any method last forecast to reach the goal...
  double work_to_goal = kInfinity;
  bool is_firm = false;  ///< ...and whether that is within a few steps, and so a firm figure.
  /// Whether some method still had something new to try.
  bool has_trials_left = false;
  /// Whether so little was done that the forecasts tell nothing.
  bool is_too_early = false;
  /// Whether the run was stopped after some method had dropped out for lack of memory.
  bool was_short_of_memory = false;
};

class Scheduler {
 public:
  /// The targets must outlive this object.
  Scheduler(const Targets& targets, std::vector<Contender> contenders, Run& run);
  template <class SomeTargets>
  Scheduler(SomeTargets& targets, Run& run)
      : Scheduler(targets, contenders_for(targets, run), run) {}

  /// Takes steps until the targets are done, none is left, or the run is stopped.
  Outcome solve();

  /// Takes the next step. Returns false if there is none, the run is stopped, or it gives up.
  bool step();
  /// The work in all with which the favourite expects to finish; infinite if there is none.
  [[nodiscard]] double least_cost();
  [[nodiscard]] Outcome outcome() const;

 private:
  struct Account {
    Contender contender;
    std::unique_ptr<Solver> solver;    // Null if it plays no part.
    std::optional<Forecast> forecast;  // Its last; nothing if it is out of the running.
    double spent = 0;                  // Its counted work on the present graph.
    double distrust = 1;               // The factor by which its steps have overrun of late.

    /// With which it expects to finish, all that it has spent included. It must have a forecast.
    [[nodiscard]] double cost() const;
  };

  struct Choice {
    Account* account;  // Null if no method has a step.
    double budget;
  };

  void gather_forecasts();
  [[nodiscard]] Account* favourite();
  /// It must have a forecast.
  [[nodiscard]] bool is_near_goal(const Account& account) const;
  [[nodiscard]] Choice choose();
  /// Whether to end, short of this step, a run that nothing else would end.
  [[nodiscard]] bool should_give_up(const Forecast& next) const;
  void take(Account& account, double budget);
  void restart_all_but(const Account& account);
  void trace(const Account& account, const Forecast& forecast, double work) const;

  const Targets& targets_;
  Run& run_;
  const SchedulerTuning& tuning_;
  bool gave_up_ = false;  // See should_give_up().
  std::vector<Account> accounts_;
  std::vector<std::string_view> credited_;  // Those that have gained anything, in order.
};

}  // namespace spinbound
