// What kernels.cpp gives, once for each instruction set. Callers use matrix.hpp and low_rank.hpp.
#pragma once

#include "base/linear/view.hpp"

namespace spinbound {

/// Which factor of a product is transposed.
enum class Form : unsigned char { kPlain, kFirstTransposed, kSecondTransposed };

/// What a result does to its place.
enum class Store : unsigned char { kAssign, kAdd };

/// A matrix product with other operations. Each takes out(i, j), a(i, k) and b(k, j), for each k.
enum class Fold : unsigned char {
  kMaxOfSums,         ///< out = max(out, a + b).
  kSumOfSizes,        ///< out += |a + b|.
  kProductOfOnePlus,  ///< out *= 1 + a b.
};

/// In doubles.
inline constexpr long kWidestVector = 8;

/// A QR factorisation with column pivoting, which stops once the rest is small.
struct PivotedQr {
  ConstView matrix;
  const double* weights;  ///< Of its columns, or null.
  double tolerance;       ///< For the root of the sum of squares of the weighted rest.
  View basis;             ///< Q. The rank is at most its number of columns.
  /// The transpose of R. It has a row for each column of the matrix, and more up to a multiple of
  /// kWidestVector.
  View coefficients;
  /// As many rows, and a column for each row of the matrix. If it is wanted, it ends as the
  /// transpose of Q R - M, where each entry starts from -M and adds the terms of Q R in their
  /// order.
  View rest;
  bool wants_rest;
  double* scratch;  ///< Four times as many numbers as those have rows.
};

struct LinearKernels {
  void (*multiply)(const View& out, const ConstView& a, const ConstView& b, Form form, Store store);
  void (*scale)(const View& out, double factor, const ConstView& in, Store store);
  void (*combine)(const View& out, double x, const ConstView& a, double y, const ConstView& b);
  void (*scale_both_ways)(const View& out, const double* weights, const ConstView& in, Store store);
  void (*fold)(View out, ConstView a, ConstView b, Fold fold);
  void (*transpose)(const View& out, const ConstView& in);
  void (*make_symmetric)(const View& a);
  double (*dot)(const ConstView& a, const ConstView& b);
  double (*weighted_dot)(const ConstView& a, const ConstView& b, const double* weights);
  double (*weighted_norm)(const ConstView& a, const double* weights);
  double (*weighted_row_norm)(const ConstView& a, const double* weights);
  long (*pivoted_qr)(const PivotedQr& qr);  ///< Returns the rank.
  bool (*factorise)(View a);
  void (*solve_lower)(ConstView lower, View b, Form form);
};

extern const LinearKernels kPortableKernels;
extern const LinearKernels kAvx2Kernels;
extern const LinearKernels kAvx512Kernels;

}  // namespace spinbound
