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

Decimal round_down(double x, int place) {
  const Decimal negated = round_up(-x, place);
  return {-negated.digits, negated.place};
}

/// Every digit of a finite x: the last resort, where no rounding at all can be afforded.
std::string spelled_exactly(double x) {
  constexpr int kMostDigits = 767;
  char text[kMostDigits + 16];
  return {
      text,
      std::to_chars(text, std::end(text), x + 0.0, std::chars_format::general, kMostDigits).ptr};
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

/// Whether x is within eps, and `printed`, which encloses the text of x, is not.
bool is_spoiled(Interval x, Interval printed, double eps) {
  return difference_up(printed.hi, printed.lo) > 2 * eps && half_width(x) <= eps;
}

/// The value next to `estimate` from which both ends of x, which is within eps, are within eps.
EstimateText estimate_within(double estimate, Interval x, double eps) {
  const double target = Interval{x.hi - eps, x.lo + eps}.clamp(estimate);
  const int first = usable_place(readable_place(target, x), target);
  for (int place = first; place >= usable_place(kMinPlace, x.magnitude()); --place) {
    const Decimal nearest = round_near(target, place);
    for (const int step : {0, -1, 1}) {
      const Decimal centre{nearest.digits + step, place};
      const double radius = radius_about(centre, x);
      if (radius <= eps && is_inside(centre, x))
        return {spelled_plainly(centre), format_radius(radius, eps)};
    }
  }
  // The shortest text of the middle is less than an ulp from it.
  const double middle = x.middle();
  const double radius = std::max(difference_up(x.hi, std::nextafter(middle, -kInfinity)),
                                 difference_up(std::nextafter(middle, kInfinity), x.lo));
  if (radius <= eps) return {fmt::format("{}", middle), format_radius(radius, eps)};
  return {spelled_exactly(middle), format_radius(half_width(x), eps)};
}

/// The shortest text of the next double outward rounds to that double, so lies beyond x.
void append_bound(std::string& out, double x, double outward) {
  if (std::isnan(x)) x = outward;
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

void append_bounds(std::string& out, Interval x, std::string_view separator, double eps) {
  x = x.or_any_number();
  // Each step is at least an ulp.
  if (is_spoiled(x, {down(down(x.lo)), up(up(x.hi))}, eps)) {
    out.append(spelled_exactly(x.lo)).append(separator).append(spelled_exactly(x.hi));
    return;
  }
  append_lower_bound(out, x.lo);
  append_upper_bound(out += separator, x.hi);
}

double half_width(Interval x) {
  if (x.magnitude() == kInfinity) return kInfinity;
  return std::max(difference_up(x.hi, x.middle()), difference_up(x.middle(), x.lo));
}

EstimateText estimate_text(double estimate, Interval x, double eps) {
  x = x.or_any_number();
  if (is_short_point(x)) return {fmt::format("{}", x.lo + 0.0), ""};
  estimate = finite_estimate(estimate, x);
  const Decimal centre = round_inside(estimate, x);
  const double radius = radius_about(centre, x);
  if (radius > eps && half_width(x) <= eps) return estimate_within(estimate, x, eps);
  return {spelled_plainly(centre), format_radius(radius, eps)};
}

std::string format_estimate(double estimate, Interval x, double eps) {
  const auto [value, radius] = estimate_text(estimate, x, eps);
  return radius.empty() ? value : value + " ± " + radius;
}

double gap_above(double x, double upper) {
  return difference_up(upper, is_short_decimal(x) ? x : std::nextafter(x, -kInfinity));
}

std::string format_range(Interval x, double eps) {
  x = x.or_any_number();
  if (is_short_point(x)) return fmt::format("[{0}, {0}]", x.lo + 0.0);
  if (!std::isfinite(x.width())) {
    const auto text = [](double end, Decimal (*round)(double, int)) {
      return std::isinf(end) ? fmt::format("{}", end)
                             : spelled_plainly(round(end, leading_place(end) - 2));
    };
    return fmt::format("[{}, {}]", text(x.lo, round_down), text(x.hi, round_up));
  }
  const int first = leading_place(x.width()) - 2;
  for (int place = first; place > first - kMaxDigits; --place) {
    const Decimal lo = round_down(x.lo, place);
    const Decimal hi = round_up(x.hi, place);
    if (!is_spoiled(x, {enclosure_of(lo).lo, enclosure_of(hi).hi}, eps)) {
      return fmt::format("[{}, {}]", spelled_plainly(lo), spelled_plainly(hi));
    }
  }
  std::string text = "[";
  append_bounds(text, x, ", ", eps);
  return text + ']';
}

std::string format_radius(double radius, double eps) {
  if (!std::isfinite(radius)) return "inf";
  for (int digits = 2; digits <= kMaxDigits; ++digits) {
    Decimal d = round_up(radius, leading_place(radius) - digits + 1);
    if (digits == 2 && d.digits == 100) d = {10, d.place + 1};
    if (radius > eps || nearest_double(d) <= eps) return spelled_plainly(d);
  }
  return spelled_exactly(radius);
}

}  // namespace spinbound
