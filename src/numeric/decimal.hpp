// Printing is one more rounding, and must go outward like the others. Bounds printed here, read as
// exact decimals, still enclose the truth.
#pragma once

#include <string>

#include "numeric/interval.hpp"

namespace spinbound {

/// For estimates, which promise nothing: the shortest decimal whose nearest double is x.
void append_shortest(std::string& out, double x);

/// For programs: a decimal that is at most x and within two ulp of it, or "-inf".
void append_lower_bound(std::string& out, double x);

/// For programs: a decimal that is at least x and within two ulp of it, or "inf".
void append_upper_bound(std::string& out, double x);

/// For people: "3.142 ± 0.00051". Only certain digits are shown: the radius is at most one unit
/// in the last of them. A short exact number has no radius.
std::string format_certain_digits(Interval x);

/// For people: "[3.141492, 3.141693]", to three digits of the width.
std::string format_range(Interval x);

/// For people: two digits of a number that is not negative, rounded up.
std::string format_radius(double radius);

}  // namespace spinbound
