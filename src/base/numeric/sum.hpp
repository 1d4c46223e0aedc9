// Long sums whose error stays near one rounding of the total, however many terms there are.
#pragma once

#include <cmath>

#include "base/numeric/interval.hpp"

namespace spinbound {

/// Adds `term` to `total` and returns exactly what rounding lost (Knuth's two-sum).
inline double add_and_get_error(double& total, double term) {
  const double sum = total + term;
  const double taken = sum - total;
  const double lost = (total - (sum - taken)) + (term - taken);
  total = sum;
  return lost;
}

/// A compensated sum with a running bound on its own error.
class Sum {
 public:
  /// Adds a number that lies within `error` of `term`.
  void add(double term, double error = 0) {
    radius_ += error + std::abs(add_and_get_error(low_, add_and_get_error(high_, term)));
  }

  /// For a finite interval.
  void add(Interval term) {
    const double middle = term.lo == term.hi ? term.lo : term.middle();
    add(middle, std::max(term.hi - middle, middle - term.lo));
  }

  Sum& operator+=(const Sum& other) {
    add(other.high_, other.radius_);
    add(other.low_);
    return *this;
  }

  [[nodiscard]] double value() const { return high_ + low_; }

  /// How far the true sum can be from value().
  [[nodiscard]] double error() const {
    double total = high_;
    return radius_ + std::abs(add_and_get_error(total, low_));
  }

  [[nodiscard]] Interval bounds() const { return Interval::around(value(), error()); }

 private:
  double high_ = 0;
  double low_ = 0;
  double radius_ = 0;
};

}  // namespace spinbound
