#include "schedule/split/rounds.hpp"

namespace spinbound {
namespace {

constexpr double kFinisherLead = 8;
/// See Task::yields.
constexpr double kYielding = 32;
/// Of making a contest.
constexpr double kContestWork = 5000;

/// Infinite for a task that is closed.
double lead_of(const Task& task) {
  if (!task.outlook) return kInfinity;
  const Outlook& next = *task.outlook;
  if (next.cost == 0) return 0;
  // A part that has a sampler can still gain a quicker one, but only by going all the way.
  if (task.is_done()) return (task.spent + next.cost) / task.share;
  const double finish = next.is_near ? (task.spent + next.work_to_goal) / kFinisherLead : kInfinity;
  return std::min(task.spent + next.next_work, finish) / task.share;
}

bool is_sampler(const Task& task) { return std::holds_alternative<SampleTargets*>(task.targets); }

}  // namespace

double Rounds::bytes_free() const {
  const auto limit = static_cast<double>(run_.max_memory());
  return std::max(limit - bytes_, limit / 1024);
}

void Rounds::review(Task& task) {
  if (!task.contest) return;
  task.outlook =
      task.contest->is_over() && !is_sampler(task) ? std::nullopt : task.contest->outlook();
  if (task.is_done() && task.outlook && task.outlook->cost == kInfinity) task.outlook.reset();
  forget(task);
  if (task.outlook || is_sampler(task)) bytes_ += task.bytes = task.contest->bytes_held();
  if (task.outlook) return;
  const Outcome outcome = task.contest->outcome();
  closed_.take_in(outcome);
  if (!task.is_done()) closed_.ending = std::max(closed_.ending, outcome.ending);
  task.contest.reset();
}

Forecast Rounds::plan(std::span<Task* const> open) {
  const auto width_of = [](const Task* task) {
    return std::min(task->owner->width(), 1e9) + 1e-30;
  };
  double extents = 0;
  double widths = 0;
  for (const Task* task : open) {
    extents += task->extent;
    widths += width_of(task);
  }
  double least_lead = kInfinity;
  for (Task* task : open) {
    task->share = (task->extent / extents + width_of(task) / widths) / 2;
    if (task->yields) task->share /= kYielding;
    least_lead = std::min(least_lead, lead_of(*task));
  }
  bar_ = std::max(bar_, 2 * least_lead);
  is_alone_ = open.size() == 1;

  // Once all are done, the round itself is the only goal.
  const bool are_done = std::ranges::all_of(open, &Task::is_done);
  Forecast round{"solving parts", 0, kInfinity, 0};
  double cost = 0;
  for (const Task* task : open) {
    const Outlook& next = task->outlook.value();
    const bool is_due = lead_of(*task) <= bar_;
    round.work += is_due ? next.next_work : 0;
    if (task->yields || (are_done ? !is_due : task->is_done())) continue;
    round.work_to_goal += next.work_to_goal;
    cost += next.cost;
  }
  round.odds = std::max(cost / std::max(round.work, 1.0), 1.0);
  if (least_lead == 0) round.work_to_goal = 0;
  return round;
}

bool Rounds::give_turn(Task& task, double end) {
  const bool was_done = task.is_done();
  // A sampler that has given some spins to tables must find a new one for the rest at once.
  const auto is_due = [&] {
    return (lead_of(task) <= bar_ && run_.work() <= end) || (was_done && !task.is_done());
  };
  bool has_moved = false;
  for (; task.outlook && is_due() && !run_.stopped(); has_moved = true) {
    const double start = run_.work();
    task.run.set_max_memory(
        std::min(bytes_free() + task.bytes, static_cast<double>(run_.max_memory())));
    if (task.contest) {
      const double turn = is_alone_ ? kInfinity : kFinisherLead * bar_ * task.share - task.spent;
      task.contest->step(std::min(turn, end - start));
    } else {
      task.contest = scheduler_.hold_contest(task.targets, pins_);
      run_.count(kContestWork);
    }
    task.spent += run_.work() - start;
    review(task);
  }
  return has_moved;
}

}  // namespace spinbound
