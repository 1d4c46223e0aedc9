// The settings of method `eliminate`.
#pragma once

#include <cstdint>

namespace spinbound {

struct EliminationTuning {
  std::uint32_t small_graph = 3000;  ///< In spins. Such a graph is planned before all else.
  double cheap_work = 4e7;           ///< Elimination of this much in all is never put off...
  double cheap_work_per_spin = 600;  ///< ...nor of this much for each spin.
  std::uint32_t pilot_spins = 1500;  ///< In the ball from which a larger graph's work is guessed.
  double min_fill_per_arc = 10'000;  ///< The forecast work of minimum fill.
};

}  // namespace spinbound
