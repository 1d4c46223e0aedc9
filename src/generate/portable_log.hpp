// Logarithms from +, -, * and / alone, good to a few ulp. Maths libraries differ in the last bit,
// and a seed must give one model everywhere. Any change to the arithmetic here changes the models.
#pragma once

#include <cmath>
#include <numbers>

namespace spinbound {

/// ln((1 + s) / (1 - s)), for |s| <= 0.18.
inline double log_ratio_series(double s) {
  const double square = s * s;
  double sum = 0;
  for (int k = 23; k > 0; k -= 2) sum = sum * square + 1.0 / k;
  return 2 * s * sum;
}

/// For finite x > 0.
inline double portable_log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  return exponent * std::numbers::ln2 + log_ratio_series((mantissa - 1) / (mantissa + 1));
}

/// ln(1 - p), for 0 <= p < 1, accurate however small p is.
inline double portable_log_complement(double p) {
  return p < 0.25 ? log_ratio_series(-p / (2 - p)) : portable_log(1 - p);
}

}  // namespace spinbound
