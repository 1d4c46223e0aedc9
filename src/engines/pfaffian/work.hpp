// What the engine counts, in the units of Run::work.
#pragma once

#include "engines/pfaffian/precision.hpp"

namespace spinbound {

/// Of a join, besides its pivots.
inline constexpr double kJoinWork = 2500;

inline double elimination_work(double pivots, double rows, double updates, Precision precision) {
  if (precision.is_plain()) return 500 * pivots + 20 * rows + 0.7 * updates;
  const double limbs = std::ceil(precision.fraction_bits / 64.0);
  const double product = 20 + 0.9 * limbs * limbs;
  return pivots * (1000 + 20 * product) + rows * (100 + 3 * product) + updates * 2 * product;
}

}  // namespace spinbound
