#include "base/linear/low_rank.hpp"

namespace spinbound {

void LowRank::factorise(ConstView matrix, const double* weights, const Truncation& truncation) {
  columns_ = matrix.columns;
  const long most = std::min({matrix.rows, columns_, truncation.max_bond});
  const long width = (columns_ + kWidestVector - 1) / kWidestVector * kWidestVector;
  // A sum of norms is larger than the root of the sum of their squares.
  const double terms = weights != nullptr ? 0.25 * static_cast<double>(columns_) + 1 : 1;
  basis.reshape(matrix.rows, most);
  turned_.reshape(width, most);
  rest_.reshape(width, matrix.rows);
  const long rank = matrix.rows == 0 || columns_ == 0
                        ? 0
                        : linear_kernels->pivoted_qr({
                              .matrix = matrix,
                              .weights = weights,
                              .tolerance = truncation.tolerance / std::sqrt(terms),
                              .basis = basis,
                              .coefficients = turned_,
                              .rest = rest_,
                              .wants_rest = truncation.checked,
                              .scratch = small_.reshape(width, 4).data(),
                          });
  basis.cut_to(rank);
  transpose(coefficients.reshape(rank, columns_), {turned_.data(), columns_, rank, width});
}

Residual LowRank::check(const double* weights) {
  const long rows = basis.rows();
  const long rank = basis.columns();
  const long width = rest_.rows();
  // All but Q are transposed here.
  const auto size_of = [&](const Matrix& turned) {
    const ConstView own = turned.view().some_rows(0, columns_);
    return weights != nullptr ? weighted_row_norm(own, weights) : norm(own);
  };
  Residual residual;

  // |Q|^2 <= 1 + |Q' Q - 1|, and rounding moves an entry of Q' Q by at most gamma(rows) |Q|^2.
  multiply(small_.reshape(rank, rank), basis, basis, Form::kFirstTransposed);
  for (long k = 0; k < rank; ++k) small_(k, k) -= 1;
  const double defect = norm(small_) * (1 + gamma(rank * rank + 4));
  residual.stretch = std::sqrt((1 + defect) / (1 - gamma((rows + 2) * rank))) * (1 + gamma(8));

  residual.dropped = size_of(rest_);
  multiply(small_.reshape(width, rank), rest_, basis);
  residual.overlap = size_of(small_) + gamma(rows * rank) * residual.stretch * residual.dropped;

  // Each step of a column's sum rounds its term, and the partial sum. That is E less all later
  // terms, so term k, counted from 1, is within k roundings.
  double* const counted = small_.assign(width, 1, 0).data();
  for (long k = 0; k < rank; ++k) {
    const double* const own = &turned_(0, k);
    for (long j = 0; j < columns_; ++j) counted[j] += static_cast<double>(k + 1) * std::abs(own[j]);
  }
  residual.rounding =
      gamma(1) * residual.stretch * size_of(small_) + gamma(rank) * residual.dropped;
  return residual;
}

}  // namespace spinbound
