// Printing is one more rounding, and must go outward like the others. Bounds printed here, read as
// exact decimals, still enclose the truth.
#pragma once

#include <string>

#include "base/numeric/interval.hpp"

namespace spinbound {

/// For estimates, which promise nothing: the shortest decimal whose nearest double is x.
void append_shortest(std::string& out, double x);

/// For programs: a decimal that is at most x and within two ulp of it, or "-inf".
void append_lower_bound(std::string& out, double x);

/// For programs: a decimal that is at least x and within two ulp of it, or "inf".
void append_upper_bound(std::string& out, double x);

/// For people: "3.14159 ± 0.00011". The value is the estimate, to about two digits of the width.
/// It lies in format_range(x), and in x unless that would take over 15 digits. The radius reaches
/// the farther end of x. A short exact number has no radius.
std::string format_estimate(double estimate, Interval x);

/// The two numbers of format_estimate(), for columns of a table.
struct EstimateText {
  std::string value;
  std::string radius;  ///< Empty for a short exact number.
};
EstimateText estimate_text(double estimate, Interval x);

/// At least the distance from x, and from the decimal of append_shortest(x), up to `upper`.
double gap_above(double x, double upper);

/// For people: "[3.141492, 3.141693]", to three digits of the width.
std::string format_range(Interval x);

/// For people: two digits of a number that is not negative, rounded up.
std::string format_radius(double radius);

}  // namespace spinbound
