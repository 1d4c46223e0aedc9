#include "schedule/exact_sampler.hpp"

#include <cassert>

namespace spinbound {

ExactSampler::ExactSampler(Problem problem, State pinned, Fidelity fidelity,
                           MainScheduler& scheduler, Run& run)
    : spins_(pinned.size()),
      run_(run),
      targets_(std::move(problem), std::move(pinned), fidelity, run),
      contest_(scheduler.hold_contest(&targets_)) {}

Ending ExactSampler::prepare(double budget) {
  if (targets_.is_too_coarse()) return Ending::kRounding;
  const double end = run_.work() + budget;
  while (!targets_.is_done()) {
    if (run_.work() > end) return Ending::kOverBudget;
    if (!contest_->step(kInfinity)) return contest_->outcome().ending;
  }
  return Ending::kReached;
}

double ExactSampler::next_step_due() {
  const double cost = contest_->least_cost();
  return cost < kInfinity ? std::floor(cost / work_per_draw()) : kInfinity;
}

Drawn ExactSampler::draw(std::uint64_t seed, std::uint64_t count, const SampleSink& take) {
  Drawn drawn{0, prepare(kInfinity)};
  while (drawn.count < count && drawn.ending == Ending::kReached) {
    const double until_step = next_step_due() - static_cast<double>(next_);
    if (until_step <= 0) {
      drawn.ending = contest_->step(kInfinity) ? prepare(kInfinity) : Ending::kStopped;
      assert(drawn.ending != Ending::kStopped || run_.stopped());
      continue;
    }
    const auto now =
        std::min(count - drawn.count, static_cast<std::uint64_t>(std::min(until_step, 1e18)));
    const Drawn more = draw_in_order(targets_, spins_, {seed, next_}, now, take, run_);
    next_ += more.count;
    drawn = {drawn.count + more.count, more.ending};
  }
  return drawn;
}

}  // namespace spinbound
