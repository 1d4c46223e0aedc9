// A scale for hard models, which also carries a guess: belief propagation's messages at the leaves.
//
// The guess splits each interval into two sides, and a leaf is blamed for each side apart. A path
// that is sensitive upward for one stretch and downward for the next adds nothing to the root's
// width, which blame for the whole width cannot see. On deep trees this saves over half the nodes.
// The guess also makes a far better estimate than the middle of a wide interval.
#pragma once

#include "engines/walk/scales.hpp"

namespace spinbound {

struct GuessedOdds {
  Odds bounds;
  double guess;  ///< Of the odds of +1.
};

/// A width, above and below the guess.
struct Sides {
  float above = 0;
  float below = 0;

  Sides operator+(Sides b) const { return {above + b.above, below + b.below}; }
  Sides operator*(Sides b) const { return {above * b.above, below * b.below}; }
  Sides operator/(Sides b) const { return {above / b.above, below / b.below}; }
};

inline Sides larger(Sides a, Sides b) {
  return {std::max(a.above, b.above), std::max(a.below, b.below)};
}
inline bool reaches(Sides a, Sides least) {
  return a.above >= least.above || a.below >= least.below;
}
inline float peak(Sides a) { return std::max(a.above, a.below); }
inline Sides swapped_if(bool swap, Sides a) { return swap ? Sides{a.below, a.above} : a; }

inline GuessedOdds choose(bool first, GuessedOdds a, GuessedOdds b) {
  return {choose(first, a.bounds, b.bounds), choose(first, Odds{a.guess}, Odds{b.guess})[0]};
}

struct SidedScale : OddsScale {
  using Value = GuessedOdds;
  using Weight = Sides;
  using OddsScale::join;
  using OddsScale::pass;

  static Weight weight(float x) { return {x, x}; }
  static Value known(Odds odds) { return {odds, odds[0]}; }
  static Odds bounds(Value value) { return value.bounds; }
  static Value join(Value a, Value b) { return {a.bounds * b.bounds, a.guess * b.guess}; }

  static Value pass(double gain, bool negative, Value value) {
    const Odds parts{gain * value.guess + 1, value.guess + gain};
    const Odds ordered = choose(negative, swapped(parts), parts);
    return {OddsScale::pass(gain, negative, value.bounds), ordered[0] / ordered[1]};
  }

  static Weight spread(Value value) {
    return {rough_log1p(value.bounds[0] / value.guess - 1),
            rough_log1p(value.bounds[1] * value.guess - 1)};
  }

  static double guess_plus(Value value) { return value.guess / (1 + value.guess); }
  static double guess_neg_log(Value value, bool plus) {
    return std::log1p(plus ? 1 / value.guess : value.guess);
  }

  /// Splits `range` at `guess`. It rises with the odds if `rising`.
  static Weight split(Interval range, double guess, bool rising) {
    guess = range.clamp(guess);
    return swapped_if(!rising,
                      {static_cast<float>(range.hi - guess), static_cast<float>(guess - range.lo)});
  }
  static Weight probability_spread(Value value) {
    return split(probability(value.bounds), guess_plus(value), true);
  }
  static Weight neg_log_spread(Value value, bool plus) {
    return split(neg_log_probability(plus ? value.bounds : swapped(value.bounds)),
                 guess_neg_log(value, plus), !plus);
  }
};

}  // namespace spinbound
