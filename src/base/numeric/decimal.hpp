// Printing is one more rounding, and must go outward like the others. Bounds printed here, read as
// exact decimals, still enclose the truth.
//
// Nor may that rounding undo what was reached. Given an `eps` that half_width(x) is within, a
// function here shows as many more digits as it takes for its text to be within eps too.
#pragma once

#include <string>
#include <string_view>

#include "base/numeric/interval.hpp"

namespace spinbound {

/// For estimates, which promise nothing: the shortest decimal whose nearest double is x.
void append_shortest(std::string& out, double x);

/// For programs: a decimal that is at most x and within two ulp of it, or "-inf".
void append_lower_bound(std::string& out, double x);

/// For programs: a decimal that is at least x and within two ulp of it, or "inf".
void append_upper_bound(std::string& out, double x);

/// For programs: both bounds, with `separator` between them.
void append_bounds(std::string& out, Interval x, std::string_view separator, double eps);

/// At least the distance from x.middle() to either end. An eps is reached if this is within it.
double half_width(Interval x);

/// For people: "3.14159 ± 0.00011". The value is the estimate, to about two digits of the width,
/// and moved towards the middle if it is further than eps from an end. It lies in format_range(x),
/// and in x unless that would take over 15 digits. The radius reaches the farther end of x. A short
/// exact number has no radius.
std::string format_estimate(double estimate, Interval x, double eps = kInfinity);

/// The two numbers of format_estimate(), for columns of a table.
struct EstimateText {
  std::string value;
  std::string radius;  ///< Empty for a short exact number.
};
EstimateText estimate_text(double estimate, Interval x, double eps = kInfinity);

/// At least the distance from x, and from the decimal of append_shortest(x), up to `upper`.
double gap_above(double x, double upper);

/// For people: "[3.141492, 3.141693]", to three digits of the width.
std::string format_range(Interval x, double eps = kInfinity);

/// For people: two digits of a number that is not negative, rounded up.
std::string format_radius(double radius, double eps = kInfinity);

}  // namespace spinbound
