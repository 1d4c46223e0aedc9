// When a step for an estimate goes next, where an estimate cannot reach the goal. A proof that is
// coming should hardly be held up, and a run that no proof ends should still have a usable number.
#include "schedule/contest.hpp"

namespace spinbound {
namespace {

/// Of the others' work, for an estimate that stands aside.
constexpr double kAsideShare = 1.0 / 32;
/// A proof is hopeless after this share of the time limit's work...
constexpr double kShareToJudge = 1.0 / 8;
/// ...if no method expects to finish within this many times that limit...
constexpr double kHopefulLimits = 16;
/// ...and it is this many times wider than both the goal and the estimate.
constexpr double kHopelessWidth = 100;
/// An estimate is not held to that before it has had this much work.
constexpr double kWorkToJudgeEstimate = 1e9;

/// With no time limit, and nothing else to do, an estimate that does not settle ends after this.
constexpr double kLongestEstimate = 6e10;

}  // namespace

Contest::Account* Contest::due_aside(Account* favourite) {
  const auto found =
      std::ranges::find_if(accounts_, [](const Account& own) { return own.aside.has_value(); });
  if (found == accounts_.end() || targets_.shortfall() <= 1) return nullptr;
  const Forecast& step = found->aside.value();
  if (favourite == nullptr) {
    const bool is_endless = run_.horizon() == 0 && estimating_ > kLongestEstimate;
    return targets_.shortfall() <= run_.leeway() || is_endless ? nullptr : &*found;
  }
  if (!knows_the_way(step)) return nullptr;
  // It goes before a long step, which a limit may cut short.
  const Account& next = lowest_bidder(*favourite);
  const double others = proving_ + next.steps[next.next].work;
  return estimating_ + step.work <= share_for_estimates(*favourite, step) * others ? &*found
                                                                                   : nullptr;
}

double Contest::share_for_estimates(const Account& favourite, const Forecast& aside) const {
  const double in_time = run_.work_in_time();
  if (is_near_goal(favourite) && favourite.spent + favourite.steps[0].work_to_goal <= in_time / 4)
    return 0;
  const auto has_hope = [&](const Account& account) {
    return std::ranges::any_of(account.steps, [&](const Forecast& step) {
      return step.work_to_goal <= kHopefulLimits * in_time && knows_the_way(step);
    });
  };
  const double rival = estimating_ + aside.work > kWorkToJudgeEstimate ? aside.width : 0;
  const bool is_hopeless = !run_.is_automatic() ||
                           (proving_ > kShareToJudge * in_time &&
                            targets_.width() > kHopelessWidth * std::max(targets_.goal(), rival) &&
                            std::ranges::none_of(accounts_, has_hope));
  if (is_hopeless && targets_.shortfall() > run_.leeway()) return 1;
  return is_near_goal(favourite) ? kAsideShare / 2 : kAsideShare;
}

}  // namespace spinbound
