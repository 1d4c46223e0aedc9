// The settings of method `mini-buckets`.
#pragma once

#include <array>

namespace spinbound {

struct RungTuning {
  std::array<int, 9> widths{5, 8, 10, 12, 14, 16, 18, 20, 22};  ///< Of the tables, for ln Z.
  std::array<int, 3> optimum_widths{2, 8, 14};                  ///< The same for the best weight.
  int mean_steps = 4;            ///< The most steps of the lower bound on one rung.
  int descent_steps = 40;        ///< The same for the upper bound.
  int cooling_steps = 27;        ///< The same for the best weight.
  double search_per_arc = 2000;  ///< The work of finding the state that the means start from.
};

}  // namespace spinbound
