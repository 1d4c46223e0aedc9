// The independent checker: every state of a small model, with exact log weights, in MPFR.
#pragma once

#include <gtest/gtest.h>

#include <map>
#include <vector>

#include "base/numeric/interval.hpp"
#include "spinbound/inference.hpp"
#include "support/real.hpp"
#include "support/spec.hpp"

namespace spinbound::testing {

/// A state is a number whose bit v is 1 when spin v is +1.
inline double spin_of(std::size_t state, int v) { return (state >> v & 1) != 0 ? 1 : -1; }
bool obeys_pins(const Spec& spec, std::size_t state);
/// Of every state, exactly, and at beta 1.
std::vector<Real> log_weights(const Spec& spec);

class Enumeration {
 public:
  explicit Enumeration(const Spec& spec);

  [[nodiscard]] Real log_z() const { return max_log_weight_ + total_.log(); }
  [[nodiscard]] const Real& max_log_weight() const { return max_log_weight_; }
  [[nodiscard]] Real probability(std::size_t state) const { return weights_[state] / total_; }
  [[nodiscard]] Real plus(int v) const;
  /// The mean of s_u s_v.
  [[nodiscard]] Real pair(int u, int v) const;

 private:
  Real max_log_weight_;
  std::vector<Real> weights_;  // Over the largest.
  Real total_;
  mutable std::map<std::pair<int, int>, Real> pairs_;
};

::testing::AssertionResult encloses(Interval interval, const Real& truth);
/// The estimate must lie inside too, and the ends be finite.
::testing::AssertionResult encloses(const Bounds& bounds, const Real& truth);

/// From the double in the middle, which at a huge offset is nearer to one end.
inline double half_width(const Bounds& bounds) {
  const double width = bounds.upper - bounds.lower;
  if (!std::isfinite(width)) return width;
  const double middle = bounds.lower + width / 2;
  return std::max(bounds.upper - middle, middle - bounds.lower);
}

}  // namespace spinbound::testing
