// The settings of the solvers of dense slices.
#pragma once

namespace spinbound {

struct DenseTuning {
  double trace_state_work = 0.035;  ///< Of one state, in a product of three matrices.
  double summed_factor_work =
      0.08;  ///< Of one spin that is summed out, in one state of the others.
};

}  // namespace spinbound
