// The arithmetic of the walk tree, on two scales: odds, which need no transcendental function, and
// log odds, which never overflow.
//
// An interval is held as two upper bounds: on the odds of +1, and on the odds of -1. Both go
// through the same increasing functions, so they share one SIMD register, both round upward, and a
// negative coupling merely swaps them.
//
// No step below rounds outward by itself. Instead each spin's own field is padded once, by enough
// to cover every rounding made at a node of that spin and in its children's messages.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/numeric/functions.hpp"

namespace spinbound {

/// Lane 0 is the bound for +1, lane 1 the bound for -1.
using Odds = double __attribute__((vector_size(16)));
/// The same in half the space.
using ShortOdds = float __attribute__((vector_size(8)));

inline Odds swapped(Odds odds) { return Odds{odds[1], odds[0]}; }

/// Without a branch: a turn by half of the bits swaps the lanes.
inline ShortOdds swapped_if(bool swap, ShortOdds odds) {
  return std::bit_cast<ShortOdds>(std::rotl(std::bit_cast<std::uint64_t>(odds), swap ? 32 : 0));
}

/// Rounds upward. Only log odds can be too large for a float, and Scale::lengthen mends those.
inline ShortOdds shorten(Odds odds) {
  const Odds size = odds < 0 ? -odds : odds;
  Odds above = odds + (size * 0x1p-23 + 1e-44);
  above = above > -1e38 ? above : Odds{-1e38, -1e38};
  above = above < 1e38 ? above : Odds{kInfinity, kInfinity};
  return __builtin_convertvector(above, ShortOdds);
}

/// Picks without a branch: which way it goes is as good as random.
inline Odds choose(bool first, Odds a, Odds b) {
  using Bits = std::int64_t __attribute__((vector_size(16)));
  const std::int64_t all = -static_cast<std::int64_t>(first);
  const Bits mask{all, all};
  return std::bit_cast<Odds>((std::bit_cast<Bits>(a) & mask) | (std::bit_cast<Bits>(b) & ~mask));
}

inline ShortOdds choose(bool first, ShortOdds a, ShortOdds b) {
  const std::uint64_t mask = -static_cast<std::uint64_t>(first);
  return std::bit_cast<ShortOdds>((std::bit_cast<std::uint64_t>(a) & mask) |
                                  (std::bit_cast<std::uint64_t>(b) & ~mask));
}

/// About ln(1 + x), for small x. It only steers the search.
inline float rough_log1p(double x) {
  const auto small = static_cast<float>(std::min(std::abs(x), 1e30));
  return small / (1 + 0.3F * small);
}

/// A rougher one, with no division for the next choice of a leaf to wait for.
inline float quick_log1p(double x) {
  const Odds size{std::abs(x)};  // Of a plain double, GCC would take the least with a branch.
  return static_cast<float>((size < 3 ? size : Odds{3, 3})[0]);
}

// A Weight is a width as the search sees it. These make a float one; see also Sides.
inline float larger(float a, float b) { return std::max(a, b); }
inline bool reaches(float a, float least) { return a >= least; }
inline float peak(float a) { return a; }
inline float swapped_if(bool /*swap*/, float a) { return a; }

/// What the scales that carry bounds alone have in common.
struct PlainScale {
  using Value = Odds;
  using Weight = float;

  static Weight weight(float x) { return x; }
  static Value known(Odds odds) { return odds; }
  static Odds bounds(Value value) { return value; }
  static double guess_plus(Value /*value*/) { return kNoGuess; }
  static double guess_neg_log(Value /*value*/, bool /*plus*/) { return kNoGuess; }
};

struct OddsScale : PlainScale {
  /// With |h| + sum |J| and |J| within these, no product below overflows, nor does a ShortOdds.
  static constexpr double kMaxStrength = 170;
  static constexpr double kMaxCoupling = 40;
  static constexpr Odds kNeutral{1, 1};

  /// The odds that a field alone gives. For a coupling, it is the message of a spin pinned to +1.
  static Odds of_field(double field) {
    const double odds = std::exp(2 * field);
    return Odds{odds, 1 / odds};
  }

  /// A neighbour costs one exp, at most six roundings in its message and one in the product.
  static Odds padded_field(double field, double /*coupling_sum*/, std::uint32_t degree) {
    return of_field(field) * (1 + (degree + 1) * (kLibmError + 8 * kRoundoff));
  }

  static Odds join(Odds a, Odds b) { return a * b; }

  /// Takes b, one of the factors, out of a again.
  static Odds without(Odds a, Odds b) { return a / b * (1 + 4 * kRoundoff); }

  /// Unpacks a message that came through a coupling of this gain.
  static Odds lengthen(ShortOdds message, double /*gain*/) {
#ifdef __SSE2__  // GCC would convert the two lanes one at a time.
    return _mm_cvtps_pd(_mm_castpd_ps(_mm_set_sd(std::bit_cast<double>(message))));
#else
    return __builtin_convertvector(message, Odds);
#endif
  }

  /// What a spin with these odds does to its parent's. `gain` is that of the coupling's size.
  static Odds pass(double gain, bool negative, Odds odds) {
    const Odds message = (gain * odds + 1) / (odds + gain);
    return choose(negative, swapped(message), message);
  }

  /// About the width of the interval of log odds.
  static float spread(Odds odds) { return quick_log1p(odds[0] * odds[1] - 1); }
  static float spread(ShortOdds odds) {
    // Only lane 0 is used. If it overflows, the least is still 3.
    const ShortOdds excess = odds * odds[1] - 1;
    return (excess < 3 ? excess : ShortOdds{3, 3})[0];
  }

  /// P(+1).
  static Interval probability(Odds odds) {
    const Interval p = with_relative_error(1 / (1 + odds[1]), odds[0] / (1 + odds[0]), 0);
    return {p.lo, std::min(p.hi, 1.0)};
  }

  /// Half the log odds of +1.
  static Interval field(Odds odds) {
    return Interval{-log(Interval::exactly(odds[1])).hi, log(Interval::exactly(odds[0])).hi} / 2;
  }

  /// +1 if `number` is below P(+1), -1 if it is above, and 0 if that is not yet known. It can be
  /// wrong only for a number within a few roundings of P(+1).
  static int decide(Odds odds, double number) {
    return static_cast<int>(number * odds[1] < 1 - number) -
           static_cast<int>((1 - number) * odds[0] < number);
  }

  /// -ln P(+1).
  static Interval neg_log_probability(Odds odds) {
    // Most terms are so small that the series x - x^2/2 + x^3/3 - ... brackets them at once.
    constexpr double kSmall = 1e-7;
    const double least = 1 / odds[0];
    const double most = odds[1];
    const double lo = least < kSmall ? least * (1 - least / 2) : std::log1p(least);
    const double hi = most < kSmall ? most * (1 - most * (0.5 - most / 2)) : std::log1p(most);
    return with_relative_error(lo, hi, kLibmError + 2 * kRoundoff);
  }

  static float probability_spread(Odds odds) {
    return static_cast<float>(probability(odds).width());
  }

  /// About the width of -ln P(+1), or of -ln P(-1).
  static float neg_log_spread(Odds odds, bool plus) {
    return rough_log1p((odds[0] * odds[1] - 1) / (1 + (plus ? odds[0] : odds[1])));
  }
};

struct LogOddsScale : PlainScale {
  static constexpr Odds kNeutral{0, 0};

  static Odds of_field(double field) { return Odds{2 * field, -2 * field}; }

  /// Covers the roundings of a node's messages, and of their sum.
  static double padding(double field, double coupling_sum, std::uint32_t degree) {
    const double messages = degree * 4 * kFunctionError;
    const double sums = (degree + 4.0) * 4 * kRoundoff * (std::abs(field) + coupling_sum);
    return messages + sums;
  }

  static Odds padded_field(double field, double coupling_sum, std::uint32_t degree) {
    return of_field(field) + padding(field, coupling_sum, degree);
  }

  static Odds join(Odds a, Odds b) { return a + b; }
  static Odds without(Odds a, Odds b) { return a - b; }

  static Odds lengthen(ShortOdds message, double gain) {
    return Odds{std::min<double>(message[0], gain), std::min<double>(message[1], gain)};
  }

  static Odds pass(double gain, bool negative, Odds odds) {
    const Odds message{sum_out(odds[0] / 2, gain / 2).field, sum_out(odds[1] / 2, gain / 2).field};
    return 2 * (negative ? swapped(message) : message);
  }

  static float spread(Odds odds) { return rough_log1p(odds[0] + odds[1]); }
  static Interval probability(Odds odds) { return logistic(Interval{-odds[1], odds[0]}); }
  static Interval field(Odds odds) { return Interval{-odds[1], odds[0]} / 2; }
  static int decide(Odds odds, double number) {
    const Interval plus = probability(odds);
    return static_cast<int>(number < plus.lo) - static_cast<int>(number > plus.hi);
  }
  static Interval neg_log_probability(Odds odds) { return softplus(Interval{-odds[0], odds[1]}); }
  static float probability_spread(Odds odds) {
    return static_cast<float>(probability(odds).width());
  }
  static float neg_log_spread(Odds odds, bool plus) {
    return rough_log1p(neg_log_probability(plus ? odds : swapped(odds)).width());
  }
};

}  // namespace spinbound
