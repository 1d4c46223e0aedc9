// The settings of method `search`.
#pragma once

namespace spinbound {

struct SearchStepTuning {
  double first_step = 1e6;  ///< In work.
  /// With no time limit, the search ends when it has done this much work, and ten times what it
  /// took to find its best state.
  double stale_work = 3e10;
  double share = 4;  ///< The search gets this many times the work of the upper bound.
};

}  // namespace spinbound
