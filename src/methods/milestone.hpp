// A method that heads straight for a very small width prepares for a long run, and has little to
// show if a limit ends it early. So it heads for the default width first, and then for a hundredth
// of that, and so on: asking for more never loses what asking for less would have given.
#pragma once

#include "targets/log_z.hpp"

namespace spinbound {

/// The width to aim at, from `width`, on the way to `goal`. A milestone within a factor of `worth`
/// of the goal is skipped.
inline double next_milestone(double width, double goal, double default_goal, double worth) {
  double milestone = default_goal;
  while (milestone >= width && milestone > worth * goal) milestone /= 100;
  return milestone > worth * goal ? milestone : goal;
}

/// The next one for the graph's ln Z.
inline double log_z_milestone(const LogZTargets& targets) {
  constexpr double kWorth = 50;
  return targets.share_of(
      next_milestone(targets.width(), targets.goal(), 2 * Options::kLogZEps, kWorth));
}

}  // namespace spinbound
