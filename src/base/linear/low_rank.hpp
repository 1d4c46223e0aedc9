// A matrix M as Q R + E, with few columns in Q, and E small. Nothing is assumed of the
// choice of Q and R: E, and how far Q is from orthonormal, are bounded from what came out.
#pragma once

#include "base/linear/matrix.hpp"

namespace spinbound {

/// The true residual M - Q R is E + F, where E is the one that was computed. In the first three
/// fields a matrix stands for the sum over its columns of norm times weight or, where there are no
/// weights, for the root of the sum of its squares. All are upper bounds, but for a relative 2^-30
/// and for underflow.
struct Residual {
  double dropped = 0;   ///< E.
  double overlap = 0;   ///< Q' E, which would be 0 without rounding.
  double rounding = 0;  ///< F.
  double stretch = 1;   ///< The most that Q lengthens a vector; at least 1.
};

struct Truncation {
  double tolerance;  ///< For the size of the change.
  long max_bond;     ///< The most columns of Q. It comes before the tolerance.
  bool checked;      ///< Whether a bound on the change is wanted.
};

class LowRank {
 public:
  /// `weights` has one for each column of `matrix`, or is null. The rank is the least that brings
  /// Residual::dropped to about the tolerance.
  void factorise(ConstView matrix, const double* weights, const Truncation& truncation);

  /// For a factorise() that was checked, and with its weights.
  Residual check(const double* weights);

  Matrix basis;         ///< Q.
  Matrix coefficients;  ///< R.

 private:
  long columns_ = 0;  // Of the last matrix.
  Matrix rest_;       // See PivotedQr::rest...
  Matrix turned_;     // ...and PivotedQr::coefficients.
  Matrix small_;      // Scratch.
};

}  // namespace spinbound
