// Every proof here is one comparison. Rounding is monotone, so a decimal whose nearest double is
// above x is itself above x.

#include "base/numeric/decimal.hpp"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <charconv>
#include <cstdint>

namespace spinbound {
namespace {

/// Two decimals of this many digits never share a nearest double.
constexpr int kMaxDigits = 15;
constexpr int kMinPlace = -307;
constexpr int kMaxPlace = 308;

/// digits * 10^place
struct Decimal {
  std::int64_t digits;
  int place;
};

double nearest_double(Decimal d) {
  char text[48];
  char* end = std::to_chars(text, text + 24, d.digits).ptr;
  *end++ = 'e';
  end = std::to_chars(end, end + 12, d.place).ptr;
  double value = 0;
  fast_float::from_chars(text, end, value);
  return value;
}

/// A quick test for the common doubles that are decimals of at most kMaxDigits digits.
bool is_short_decimal(double x) {
  const double scaled = std::abs(x) < 1e5 ? x * 1024 : x;
  return std::abs(x) < 1e15 && scaled == std::trunc(scaled);
}

bool is_short_point(Interval x) { return x.lo == x.hi && is_short_decimal(x.lo); }

/// About the place of the first digit of a finite x.
int leading_place(double x) {
  if (x == 0) return kMinPlace;
  return std::max(kMinPlace, static_cast<int>(std::floor(std::log10(std::abs(x)))));
}

/// `place`, or the nearest one above at which x has no more than kMaxDigits digits.
int usable_place(int place, double x) {
  return std::clamp(std::max(place, leading_place(x) - kMaxDigits + 1), kMinPlace, kMaxPlace);
}

Decimal round_near(double x, int place) {
  return {std::llround(x / nearest_double({1, place})), place};
}

Decimal round_up(double x, int place) {
  if (x == 0) return {0, 0};
  Decimal d = round_near(x, usable_place(place, x));
  const bool equal_is_exact = is_short_decimal(x);
  while (nearest_double(d) < x || (nearest_double(d) == x && !equal_is_exact)) ++d.digits;
  return d;
}

/// Shows every digit of `d`, and no others.
std::string spelled(Decimal d) {
  if (d.digits == 0 && (d.place >= 0 || d.place < -5)) return "0";
  std::string text = std::to_string(std::abs(d.digits));
  const int length = static_cast<int>(text.size());
  const int leading = d.place + length - 1;
  if (d.place > 0 || leading < -5) {
    if (length > 1) text.insert(text.begin() + 1, '.');
    text += fmt::format("e{}", leading);
  } else if (d.place < 0) {
    if (leading < 0) text.insert(0, -leading, '0');
    text.insert(text.end() + d.place, '.');
  }
  return d.digits < 0 ? "-" + text : text;
}

/// Fills the places before the point with zeros: 1200 reads better than 1.2e3.
std::string spelled_plainly(Decimal d) {
  const bool modest = d.place > 0 && std::abs(nearest_double(d)) < 1e15;
  return spelled(modest ? Decimal{std::llround(nearest_double(d)), 0} : d);
}

std::string format_upper(double x, int place) {
  return x == kInfinity ? "inf" : spelled_plainly(round_up(x, place));
}

std::string format_lower(double x, int place) {
  if (x == -kInfinity) return "-inf";
  const Decimal negated = round_up(-x, place);
  return spelled_plainly({-negated.digits, negated.place});
}

/// Doubles that enclose `d`.
Interval enclosure_of(Decimal d) {
  const double value = nearest_double(d);
  if (is_short_decimal(value)) return Interval::exactly(value);
  return {std::nextafter(value, -kInfinity), std::nextafter(value, kInfinity)};
}

bool is_inside(Decimal d, Interval x) {
  const Interval value = enclosure_of(d);
  return x.lo <= value.lo && value.hi <= x.hi && std::isfinite(value.width());
}

/// The estimate if it is a finite point of x, and otherwise such a point.
double finite_estimate(double estimate, Interval x) {
  const double best = x.best(estimate);
  return std::isfinite(best) ? best : x.clamp(0);
}

/// The place of the second digit of the width. A small estimate in a wide interval would vanish
/// there, so it keeps two digits of its own; three if the width is infinite, as the ends do.
int readable_place(double estimate, Interval x) {
  if (!std::isfinite(x.width())) return leading_place(estimate) - 2;
  return std::min(leading_place(x.width()), leading_place(estimate)) - 1;
}

/// A decimal next to `estimate`, which is in x. It is in x too, unless that would take more than
/// kMaxDigits digits. Then it is on the grid to which format_range() rounds the ends outward, so
/// it still lies between them.
Decimal round_inside(double estimate, Interval x) {
  constexpr int kSpareDigits = 2;
  if (estimate == 0) return {0, 0};
  const int place = readable_place(estimate, x);
  Decimal nearest{};
  for (int spare = 0; spare <= kSpareDigits; ++spare) {
    nearest = round_near(estimate, usable_place(place - spare, estimate));
    if (is_inside(nearest, x)) return nearest;
  }
  // The estimate is at an end, or nearly, where no number of digits need help: round inward.
  for (const int step : {-1, 1}) {
    const Decimal neighbour{nearest.digits + step, nearest.place};
    if (is_inside(neighbour, x)) return neighbour;
  }
  return nearest;
}

/// At least a - b. Of the two checks, one is computed without rounding (Dekker's Fast2Sum).
double difference_up(double a, double b) {
  const double difference = a - b;
  const bool exact = a - difference == b && difference + b == a;
  return exact ? difference : std::nextafter(difference, kInfinity);
}

/// At least the distance from `centre` to any point of x.
double radius_about(Decimal centre, Interval x) {
  if (std::isinf(x.magnitude())) return kInfinity;
  const Interval value = enclosure_of(centre);
  return std::max(difference_up(x.hi, value.lo), difference_up(value.hi, x.lo));
}

/// The shortest text of the next double outward rounds to that double, so lies beyond x.
void append_bound(std::string& out, double x, double outward) {
  const double next = is_short_decimal(x) ? x : std::nextafter(x, outward);
  if (std::isinf(next) && std::isfinite(x)) {
    out += x > 0 ? "1.7976931348623158e+308" : "-1.7976931348623158e+308";
  } else {
    append_shortest(out, next);
  }
}

}  // namespace

void append_shortest(std::string& out, double x) {
  char text[32];
  out.append(text, std::to_chars(text, std::end(text), x + 0.0).ptr);  // -0 + 0 is 0.
}

void append_lower_bound(std::string& out, double x) { append_bound(out, x, -kInfinity); }

void append_upper_bound(std::string& out, double x) { append_bound(out, x, kInfinity); }

EstimateText estimate_text(double estimate, Interval x) {
  if (is_short_point(x)) return {fmt::format("{}", x.lo + 0.0), ""};
  const Decimal centre = round_inside(finite_estimate(estimate, x), x);
  return {spelled_plainly(centre), format_radius(radius_about(centre, x))};
}

std::string format_estimate(double estimate, Interval x) {
  const auto [value, radius] = estimate_text(estimate, x);
  return radius.empty() ? value : value + " ± " + radius;
}

double gap_above(double x, double upper) {
  return difference_up(upper, is_short_decimal(x) ? x : std::nextafter(x, -kInfinity));
}

std::string format_range(Interval x) {
  if (is_short_point(x)) return fmt::format("[{0}, {0}]", x.lo + 0.0);
  const double width = x.width();
  const auto place = [&](double end) {
    if (std::isfinite(width)) return leading_place(width) - 2;
    return std::isfinite(end) ? leading_place(end) - 2 : 0;
  };
  return fmt::format("[{}, {}]", format_lower(x.lo, place(x.lo)), format_upper(x.hi, place(x.hi)));
}

std::string format_radius(double radius) {
  if (!std::isfinite(radius)) return "inf";
  Decimal d = round_up(radius, leading_place(radius) - 1);
  if (d.digits == 100) d = {10, d.place + 1};
  return spelled_plainly(d);
}

}  // namespace spinbound
