#pragma once

#include <utility>

#include "base/numeric/interval.hpp"
#include "model/labels.hpp"

namespace spinbound {

/// A probability that is wanted: P(s_u = +1), or for a pair P(s_u = s_v).
struct Question {
  Spin u;
  Spin v = kNoSpin;                   ///< Unless it is a pair.
  double goal = 0;                    ///< The width that is good enough.
  Interval answer = kAnyProbability;  ///< All that is known.
  double guess = kNoGuess;            ///< The best estimate that a method has made.

  [[nodiscard]] bool is_pair() const { return v != kNoSpin; }
  [[nodiscard]] bool is_answered() const { return answer.width() <= goal; }
  [[nodiscard]] double estimate() const { return answer.best(guess); }
  /// Takes in certain bounds, and returns whether they told anything new.
  bool learn(Interval more) {
    const Interval before = std::exchange(answer, intersect_proofs(answer, more));
    return answer.lo > before.lo || answer.hi < before.hi;
  }
};

/// Encloses p a + (1 - p) b, for a probability p.
inline Interval mix(Interval p, Interval a, Interval b) {
  // The value is linear in p, so it is extreme at an end of p's interval.
  const auto at = [&](double end) {
    const Interval weight = Interval::exactly(end);
    return weight * a + (Interval::exactly(1) - weight) * b;
  };
  return intersect(hull(at(p.lo), at(p.hi)), hull(a, b));
}

/// P(s_u = s_v), from P(s_u = +1) and from P(s_v = +1) given s_u = +1 and given s_u = -1.
inline Interval chance_of_equal(Interval u_plus, Interval given_plus, Interval given_minus) {
  return intersect(mix(u_plus, given_plus, Interval::exactly(1) - given_minus), kAnyProbability);
}

}  // namespace spinbound
