// Shares work and memory among the tasks of a split.
//
// Half of the work goes by size, and half by width, so that a run which a limit ends has worked on
// the widest. A task's *lead* is the work that it will have done after its next step, over its
// share. In a round each task goes on until its lead is over the *bar*, which then doubles. One
// that is near its goal may go eight times as far, so that it finishes and frees its memory.
#pragma once

#include "schedule/split/task.hpp"

namespace spinbound {

class Rounds {
 public:
  /// The tasks' contests may condition on so many spins.
  Rounds(Run& run, std::size_t pins, MainScheduler& scheduler)
      : run_(run), pins_(pins), scheduler_(scheduler) {}

  /// Brings the task's outlook up to date, and closes it if it needs no more steps or has none.
  void review(Task& task);
  /// Takes back what a task held, before it is destroyed.
  void forget(Task& task) { bytes_ -= std::exchange(task.bytes, 0); }

  /// Sets the shares and the bar for the tasks that are open, and forecasts their round.
  Forecast plan(std::span<Task* const> open);
  /// Takes the task's steps of this round, while the run's work is below `end`. Returns whether
  /// there were any.
  bool give_turn(Task& task, double end);

  [[nodiscard]] double bytes_held() const { return bytes_; }
  /// What a run that begins now may take.
  [[nodiscard]] double bytes_free() const;
  /// Of the tasks that are closed.
  [[nodiscard]] const Outcome& outcome() const { return closed_; }

 private:
  Run& run_;
  std::size_t pins_;  // See the constructor.
  MainScheduler& scheduler_;
  double bar_ = 0;
  bool is_alone_ = false;                       // Whether only one task is open.
  double bytes_ = 0;                            // That all tasks hold.
  Outcome closed_{.ending = Ending::kReached};  // Its ending is the worst of any that fell short.
};

}  // namespace spinbound
