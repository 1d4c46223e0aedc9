// Dense matrices, and the few operations on them that take time. They use the widest instructions
// that the processor has, and Eigen does the large ones. Each call runs on one thread.
//
// An entry of a product is some sum of its k terms, in any order and with or without fused
// multiply-adds. So it is within gamma(k) of the truth, relative to the sum of their sizes.
#pragma once

#include <bit>
#include <cassert>
#include <cstdint>
#include <memory>
#include <vector>

#include "base/linear/kernels.hpp"
#include "base/numeric/interval.hpp"

namespace spinbound {

/// At least the relative error of so many roundings in a row, for up to 2^40 of them.
constexpr double gamma(long roundings) {
  return 1.001 * kRoundoff * static_cast<double>(roundings);
}

class Matrix {
 public:
  Matrix() = default;
  Matrix(long rows, long columns, double value) { assign(rows, columns, value); }
  Matrix(const Matrix& other) { *this = other; }
  Matrix(Matrix&& other) noexcept { swap(other); }
  ~Matrix() = default;

  Matrix& operator=(const Matrix& other) {
    if (this != &other) std::ranges::copy(other, reshape(other.rows_, other.columns_).data());
    return *this;
  }
  Matrix& operator=(Matrix&& other) noexcept {
    swap(other);
    return *this;
  }
  void swap(Matrix& other) noexcept {
    std::swap(memory_, other.memory_);
    std::swap(capacity_, other.capacity_);
    std::swap(rows_, other.rows_);
    std::swap(columns_, other.columns_);
  }

  /// Keeps the memory if it is enough, and leaves the entries undefined.
  Matrix& reshape(long rows, long columns) {
    rows_ = rows;
    columns_ = columns;
    if (size() > capacity_) {
      memory_.reset(new double[size() + kAlignment / sizeof(double)]);
      capacity_ = size();
    }
    return *this;
  }
  Matrix& assign(long rows, long columns, double value) {
    std::fill_n(reshape(rows, columns).data(), rows * columns, value);
    return *this;
  }
  /// Keeps the first `columns` columns.
  void cut_to(long columns) {
    assert(columns <= columns_);
    columns_ = columns;
  }

  [[nodiscard]] long rows() const { return rows_; }
  [[nodiscard]] long columns() const { return columns_; }
  [[nodiscard]] long size() const { return rows_ * columns_; }
  [[nodiscard]] double* data() { return memory_.get() + misalignment(); }
  [[nodiscard]] const double* data() const { return memory_.get() + misalignment(); }
  [[nodiscard]] double* begin() { return data(); }
  [[nodiscard]] double* end() { return data() + size(); }
  [[nodiscard]] const double* begin() const { return data(); }
  [[nodiscard]] const double* end() const { return data() + size(); }

  double& operator()(long row, long column) { return data()[row + rows_ * column]; }
  double operator()(long row, long column) const { return data()[row + rows_ * column]; }

  [[nodiscard]] View view() { return {data(), rows_, columns_, rows_}; }
  [[nodiscard]] ConstView view() const { return {data(), rows_, columns_, rows_}; }
  operator View() { return view(); }
  operator ConstView() const { return view(); }

 private:
  /// The order of Eigen's sums depends on addresses. With every matrix aligned, no result does.
  static constexpr std::uintptr_t kAlignment = 64;

  [[nodiscard]] std::uintptr_t misalignment() const {
    return -reinterpret_cast<std::uintptr_t>(memory_.get()) % kAlignment / sizeof(double);
  }

  std::unique_ptr<double[]> memory_;
  long capacity_ = 0;  // The entries that it holds from data() on.
  long rows_ = 0;
  long columns_ = 0;
};

/// Those that this processor can run, the widest last.
std::vector<const LinearKernels*> supported_linear_kernels();
/// Those in use: the widest, unless a test has chosen others.
extern const LinearKernels* linear_kernels;

inline void multiply(const View& out, const ConstView& a, const ConstView& b,
                     Form form = Form::kPlain, Store store = Store::kAssign) {
  [[maybe_unused]] const bool turns_a = form == Form::kFirstTransposed;
  [[maybe_unused]] const bool turns_b = form == Form::kSecondTransposed;
  assert(out.rows == (turns_a ? a.columns : a.rows) &&
         out.columns == (turns_b ? b.rows : b.columns));
  assert((turns_a ? a.rows : a.columns) == (turns_b ? b.columns : b.rows));
  linear_kernels->multiply(out, a, b, form, store);
}

/// out = factor * in, or out += factor * in. They are the same or do not overlap.
inline void scale(const View& out, double factor, const ConstView& in,
                  Store store = Store::kAssign) {
  assert(out.rows == in.rows && out.columns == in.columns);
  linear_kernels->scale(out, factor, in, store);
}

/// out = x a + y b.
inline void combine(const View& out, double x, const ConstView& a, double y, const ConstView& b) {
  assert(out.rows == a.rows && out.columns == a.columns);
  assert(out.rows == b.rows && out.columns == b.columns);
  linear_kernels->combine(out, x, a, y, b);
}

/// Multiplies each entry of a square matrix by the weight of its row, and by that of its column.
/// The larger comes first, so a symmetric matrix stays so.
inline void scale_both_ways(const View& out, const double* weights, const ConstView& in,
                            Store store) {
  assert(out.rows == out.columns && out.rows == in.rows && out.columns == in.columns);
  linear_kernels->scale_both_ways(out, weights, in, store);
}

/// Each entry and its mirror image both become one of the two.
inline void make_symmetric(const View& a) {
  assert(a.rows == a.columns);
  linear_kernels->make_symmetric(a);
}

inline void fold(const View& out, const ConstView& a, const ConstView& b, Fold fold) {
  assert(out.rows == a.rows && a.columns == b.rows && b.columns == out.columns);
  linear_kernels->fold(out, a, b, fold);
}

inline void transpose(const View& out, const ConstView& in) {
  assert(out.rows == in.columns && out.columns == in.rows);
  linear_kernels->transpose(out, in);
}

/// Replaces the lower triangle of a symmetric matrix by its Cholesky factor L, and reads no other
/// part. Returns whether the matrix is positive definite.
inline bool factorise(const View& a) {
  assert(a.rows == a.columns);
  return linear_kernels->factorise(a);
}

/// Replaces b by the inverse of such an L times b, or with Form::kFirstTransposed of its transpose.
inline void solve_lower(const ConstView& lower, const View& b, Form form = Form::kPlain) {
  assert(lower.rows == b.rows && form != Form::kSecondTransposed);
  linear_kernels->solve_lower(lower, b, form);
}

/// The sum of the products of matching entries.
inline double dot(const ConstView& a, const ConstView& b) {
  assert(a.rows == b.rows && a.columns == b.columns);
  return linear_kernels->dot(a, b);
}

/// The same for square matrices, with each product times the weights of its row and its column.
inline double weighted_dot(const ConstView& a, const ConstView& b, const double* weights) {
  assert(a.rows == a.columns && a.rows == b.rows && a.columns == b.columns);
  return linear_kernels->weighted_dot(a, b, weights);
}

/// The root of the sum of the squares of the entries.
inline double norm(const ConstView& a) { return std::sqrt(dot(a, a)); }

/// The sum over the columns of each one's norm times its weight, which is 1 if there are none.
inline double weighted_norm(const ConstView& a, const double* weights) {
  return linear_kernels->weighted_norm(a, weights);
}

/// The same over the rows, which must have weights.
inline double weighted_row_norm(const ConstView& a, const double* weights) {
  return linear_kernels->weighted_row_norm(a, weights);
}

/// For an exponent from -1022 to 1023.
inline double power_of_two(int exponent) {
  assert(exponent >= -1022 && exponent <= 1023);
  return std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52);
}

/// Scales a matrix by a power of two, so that its largest entry is near 1. Returns the exponent
/// that was taken out.
inline int normalise(Matrix& matrix) {
  double largest = 0;
  for (const double entry : matrix) largest = std::max(largest, std::abs(entry));
  // As frexp() gives it.
  const auto bits = std::bit_cast<std::uint64_t>(std::clamp(largest, 0x1p-1000, 0x1p1000));
  const int exponent = static_cast<int>(bits >> 52) - 1022;
  const double factor = power_of_two(-exponent);
  for (double& entry : matrix) entry *= factor;
  return exponent;
}

}  // namespace spinbound
