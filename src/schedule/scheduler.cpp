#include "schedule/scheduler.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cassert>

namespace spinbound {

double Scheduler::Account::cost() const {
  const Forecast& next = forecast.value();
  if (next.work_to_goal == 0) return 0;
  const double trial = next.odds * std::max(next.work, 1.0);
  return spent + distrust * std::min(next.work_to_goal, trial);
}

Scheduler::Scheduler(const Targets& targets, std::vector<Contender> contenders, Run& run)
    : targets_(targets), run_(run), tuning_(run.tuning<SchedulerTuning>()) {
  for (Contender& contender : contenders) {
    std::unique_ptr<Solver> solver = contender.make();
    accounts_.push_back({std::move(contender), std::move(solver)});
  }
}

Outcome Scheduler::solve() {
  // Even if the first rough bounds meet the goal, a step that is never put off gives far better.
  while (!targets_.is_done() || (credited_.empty() && least_cost() == 0)) {
    if (!step()) break;
  }
  return outcome();
}

bool Scheduler::step() {
  if (run_.should_stop()) return false;
  const Choice choice = choose();
  if (choice.account == nullptr) return false;
  gave_up_ = should_give_up(choice.account->forecast.value());
  if (!gave_up_) take(*choice.account, choice.budget);
  return !gave_up_;
}

bool Scheduler::should_give_up(const Forecast& next) const {
  const std::optional<double> fallback = targets_.fallback_goal();
  if (!fallback || run_.options().time_limit > 0) return false;
  return targets_.width() <= *fallback ? run_.work() + next.work > 1e9 : run_.work() > 6e10;
}

double Scheduler::least_cost() {
  gather_forecasts();
  const Account* best = favourite();
  return best != nullptr ? best->cost() : kInfinity;
}

void Scheduler::gather_forecasts() {
  const bool has_spins = targets_.graph().size() > 0;
  for (Account& account : accounts_) {
    account.forecast = account.solver && has_spins ? account.solver->forecast() : std::nullopt;
    if (!account.forecast) continue;
    assert(account.forecast->work >= 0 && account.forecast->width >= 0);
    assert(account.forecast->work_to_goal >= 0 && account.forecast->odds >= 1);
    const bool useless = account.forecast->width > 16 * targets_.width();
    if (useless && account.cost() == kInfinity && run_.is_automatic()) account.forecast.reset();
  }
}

Scheduler::Account* Scheduler::favourite() {
  Account* best = nullptr;
  for (Account& account : accounts_) {
    if (account.forecast && (best == nullptr || account.cost() < best->cost())) best = &account;
  }
  return best;
}

bool Scheduler::is_near_goal(const Account& account) const {
  const Forecast& next = account.forecast.value();
  if (next.width <= targets_.goal()) return true;
  const double limit = targets_.horizon();
  if (limit > 0 && account.spent + next.work_to_goal > limit * tuning_.most_work_per_second)
    return false;
  return next.work_to_goal <= 16 * (account.spent + next.work);
}

Scheduler::Choice Scheduler::choose() {
  gather_forecasts();
  Account* const best = favourite();
  if (best == nullptr) return {nullptr, 0};

  double narrowest = targets_.width();
  double runner_up = kInfinity;
  double finish = kInfinity;  // The least work in all of a method that is near its goal.
  for (const Account& account : accounts_) {
    if (!account.forecast) continue;
    const double width = account.forecast->width;
    if (width > targets_.goal()) narrowest = std::min(narrowest, width);
    if (is_near_goal(account)) {
      finish = std::min(finish, account.spent + account.distrust * account.forecast->work_to_goal);
    }
    if (&account != best) runner_up = std::min(runner_up, account.cost());
  }

  // What a method will have done after its step, over its share of the work.
  const auto lead_of = [&](const Account& account, const Forecast& forecast) {
    double share = forecast.width <= narrowest ? 1 : narrowest / forecast.width;
    if (forecast.width == kInfinity) share = 0;
    if (&account == best) {
      share = std::max(share, is_near_goal(account) ? 8.0 : (1.0 / 3));
    } else if (account.spent * 8.0 > finish) {
      share = 0;
    }
    return (account.spent + account.distrust * forecast.work + 1) / share;
  };
  Choice choice{best, runner_up == kInfinity ? kInfinity : runner_up - best->spent};
  double least = std::min(lead_of(*best, best->forecast.value()), best->cost());
  for (Account& account : accounts_) {
    if (!account.forecast || &account == best) continue;
    if (const double lead = lead_of(account, *account.forecast); lead < least) {
      least = lead;
      choice = {&account, account.forecast->work};
    }
  }
  return choice;
}

void Scheduler::take(Account& account, double budget) {
  const Forecast forecast = account.forecast.value();
  const double start = run_.work();
  const std::uint64_t gains = targets_.gains();
  const std::uint64_t revision = targets_.revision();
  run_.set_stage(forecast.step);
  account.solver->advance(std::max(budget, forecast.work));

  const double work = run_.work() - start;
  account.spent += work;
  // The last step counts for as much as all those before it.
  const double overrun = (work + 1e6) / (forecast.work + 1e6);
  account.distrust = std::max(1.0, std::sqrt(account.distrust * overrun));

  const std::string_view name = account.contender.name;
  if (targets_.gains() != gains && std::ranges::find(credited_, name) == credited_.end()) {
    credited_.push_back(name);
  }
  if (run_.options().on_trace) trace(account, forecast, work);
  if (targets_.revision() != revision) restart_all_but(account);
}

void Scheduler::restart_all_but(const Account& account) {
  for (Account& other : accounts_) {
    if (&other == &account) continue;
    other.solver.reset();
    other.forecast.reset();
    other.spent = 0;
    if (!targets_.is_done()) other.solver = other.contender.make();
  }
}

void Scheduler::trace(const Account& account, const Forecast& forecast, double work) const {
  const auto figure = [](double x) { return x < kInfinity ? fmt::format("{:.2g}", x) : "-"; };
  run_.options().on_trace(fmt::format(
      "{:<12} {:<20} forecast: work {:<8} width {:<8} to goal {:<8} | work {:<8} width {:<8} at "
      "{:.3f} s",
      account.contender.name, forecast.step, figure(forecast.work), figure(forecast.width),
      figure(forecast.work_to_goal), figure(work), figure(targets_.width()), run_.seconds()));
}

Outcome Scheduler::outcome() const {
  Outcome outcome{.ending = Ending::kLoose, .methods = fmt::to_string(fmt::join(credited_, "+"))};
  for (const Account& account : accounts_) {
    if (const std::optional<Forecast>& forecast = account.forecast) {
      outcome.has_trials_left |= forecast->odds < kInfinity;
      if (forecast->work_to_goal >= outcome.work_to_goal) continue;
      outcome.work_to_goal = forecast->work_to_goal;
      outcome.is_firm = forecast->work_to_goal <= 16 * forecast->work;
    } else if (account.solver) {
      outcome.ending = std::max(outcome.ending, account.solver->ending());
    }
  }
  outcome.is_too_early = run_.work() < tuning_.work_to_judge + tuning_.work_to_judge_per_arc *
                                                                   targets_.graph().extent();
  // The ending is read only if the goal was missed. Once all is done, only rounding can be why.
  if (targets_.is_done()) {
    outcome.ending = Ending::kRounding;
  } else if (run_.stopped()) {
    outcome.was_short_of_memory = outcome.ending == Ending::kOutOfMemory;
    outcome.ending = Ending::kStopped;
  } else if (gave_up_) {
    outcome.ending = Ending::kOverBudget;
  }
  return outcome;
}

}  // namespace spinbound
