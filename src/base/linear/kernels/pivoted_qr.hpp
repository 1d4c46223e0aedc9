// Gram-Schmidt, with a vector across the columns. Directions are taken out of the rest several at a
// time, and meanwhile the columns' norms are only downdated (Quintana-Ortí, Sun and Bischof 1998).
// Eigen's own pivoted QR has no weights, and cannot stop early.
#pragma once

#include "base/linear/kernels/multiply.hpp"

namespace spinbound {
namespace {

class GramSchmidt {
 public:
  explicit GramSchmidt(const PivotedQr& qr)
      : qr_(qr),
        rows_(qr.matrix.rows),
        width_(qr.rest.rows),
        weights_(qr.scratch),
        is_left_(weights_ + width_),
        squares_(is_left_ + width_),
        first_squares_(squares_ + width_) {}

  long run() {
    start();
    const double enough = qr_.tolerance * qr_.tolerance;
    for (; rank_ < qr_.basis.columns; ++rank_) {
      if (largest_ < stale_below_ && total_ + doubt_ > enough && taken_ < rank_) {
        take_out();
        measure();
      }
      if (!(total_ > enough) || !find_direction()) break;
      pass<Pass::kProject>();
    }
    if (qr_.wants_rest && taken_ < rank_) take_out();
    return rank_;
  }

 private:
  enum class Pass : unsigned char {
    kMeasure,  ///< Finds the squares of the columns.
    kProject,  ///< Finds their coefficients for the latest direction, and downdates the squares.
  };

  /// What is left of a pivot is partly rounding, if its square has shrunk to this share.
  static constexpr double kLeastSafeShare = 1e-10;
  /// Directions wait until the largest square has shrunk to this share, at most...
  static constexpr double kLeastFreshShare = 1e-3;
  /// ...as they then leave noise in the rest: its rounding, over the root of that share. The noise
  /// stays below this share of the tolerance.
  static constexpr double kMostNoise = 1e-3;
  static constexpr double kRounding = 0x1p-52;

  [[nodiscard]] double* direction(long k) const { return qr_.basis.data + k * qr_.basis.stride; }
  [[nodiscard]] double* coefficients(long k) const {
    return qr_.coefficients.data + k * qr_.coefficients.stride;
  }

  void start() {
    const long columns = qr_.matrix.columns;
    for (long j = 0; j < width_; j += kLanes) {
      const Lanes lanes(columns > j ? columns - j : 1);
      const Vector ones = columns > j ? lanes.load(kOnes) : all(0);
      packets::pstoreu(is_left_ + j, ones);
      packets::pstoreu(weights_ + j,
                       qr_.weights != nullptr && columns > j ? lanes.load(qr_.weights + j) : ones);
      for (long i = 0; i < rows_; i += kLanes) {
        Square square = load_square(qr_.matrix, i, j);
        for (Vector& column : square.packet) column = packets::pnegate(column);
        packets::ptranspose(square);
        store_square(qr_.rest, j, i, square);
      }
    }
    measure();
    for (long j = 0; j < width_; j += kLanes)
      packets::pstoreu(first_squares_ + j, load(squares_ + j));
  }

  void measure() {
    pass<Pass::kMeasure>();
    const double noise = kRounding / (kMostNoise * qr_.tolerance);
    const double share = largest_ * noise * noise;
    stale_below_ = largest_ * (share > kLeastFreshShare ? share : kLeastFreshShare);
    doubt_ = 16 * kRounding * total_;
  }

  /// Takes the directions that wait out of the rest. Nothing else changes it, and the bound on
  /// its rounding needs the terms in their order, which multiply() would not keep.
  void take_out() {
    const long count = rank_ - taken_;
    multiply_unpacked(qr_.rest, {coefficients(taken_), width_, count, qr_.coefficients.stride},
                      {direction(taken_), rows_, count, qr_.basis.stride}, Form::kSecondTransposed,
                      Store::kAdd);
    taken_ = rank_;
  }

  /// The largest column, with all directions taken out of it.
  bool find_direction() {
    long pivot = 0;
    for (long j = 0; j < qr_.matrix.columns; ++j) pivot = squares_[j] == largest_ ? j : pivot;
    pivot_ = pivot;
    double* const next = direction(rank_);
    const double* const own = qr_.rest.data + pivot;
    const double factor = -weights_[pivot] / __builtin_sqrt(largest_);
    for (long i = 0; i < rows_; ++i) next[i] = factor * own[i * width_];
    if (taken_ < rank_) finish_direction(factor);
    return largest_ > kLeastSafeShare * first_squares_[pivot] || orthogonalise_again();
  }

  /// For the directions that wait.
  void finish_direction(double factor) {
    double* const next = direction(rank_);
    Vector squares = all(0);
    for (long i = 0; i < rows_; i += kLanes) {
      const Lanes lanes(rows_ - i);
      Vector waiting = all(0);
      for (long k = taken_; k < rank_; ++k) {
        waiting =
            packets::pmadd(all(coefficients(k)[pivot_]), lanes.load(direction(k) + i), waiting);
      }
      const Vector left = packets::pmadd(all(factor), waiting, lanes.load(next + i));
      squares = packets::pmadd(left, left, squares);
      lanes.store(next + i, left);
    }
    const Vector inverse = all(1 / __builtin_sqrt(packets::predux(squares)));
    for (long i = 0; i < rows_; i += kLanes) {
      const Lanes lanes(rows_ - i);
      lanes.store(next + i, packets::pmul(inverse, lanes.load(next + i)));
    }
  }

  /// False if little of the direction was new.
  bool orthogonalise_again() {
    const ConstView earlier{qr_.basis.data, rows_, rank_, qr_.basis.stride};
    auto next = map(qr_.basis).col(rank_);
    auto overlaps = map(qr_.coefficients).col(rank_).head(rank_);
    overlaps.noalias() = map(earlier).transpose() * next;
    next.noalias() -= map(earlier) * overlaps;
    const double size = next.squaredNorm();
    next *= 1 / __builtin_sqrt(size);
    return size > 0.25;
  }

  template <Pass kPass>
  void pass() {
    Vector total = all(0);
    Vector largest = all(0);
    long j = 0;
    while (j + 8 * kLanes <= width_) j = pass_columns<8, kPass>(j, total, largest);
    if (j + 4 * kLanes <= width_) j = pass_columns<4, kPass>(j, total, largest);
    if (j + 2 * kLanes <= width_) j = pass_columns<2, kPass>(j, total, largest);
    if (j < width_) pass_columns<1, kPass>(j, total, largest);
    total_ = packets::predux(total);
    largest_ = packets::predux_max(largest);
    if (kPass == Pass::kProject) is_left_[pivot_] = weights_[pivot_] = 0;
  }

  /// Returns the next column.
  template <int kVectors, Pass kPass>
  long pass_columns(long first, Vector& total, Vector& largest) {
    const double* const along = direction(rank_);
    const double* const rest = qr_.rest.data + first;
    const long rows = rows_;
    const long width = width_;
    const auto add_row = [&](long i, Vector* sums) {
      for (int v = 0; v < kVectors; ++v) {
        const Vector entry = load(rest + i * width + v * kLanes);
        sums[v] = packets::pmadd(kPass == Pass::kMeasure ? entry : all(along[i]), entry, sums[v]);
      }
    };
    // Few vectors take two rows at a time, so that a sum seldom waits for the one before.
    Vector even[kVectors];
    Vector odd[kVectors];
    for (int v = 0; v < kVectors; ++v) even[v] = odd[v] = all(0);
    for (long i = 0; i + 1 < rows; i += 2) {
      add_row(i, even);
      add_row(i + 1, kVectors < 8 ? odd : even);
    }
    if (rows % 2 != 0) add_row(rows - 1, even);

    for (int v = 0; v < kVectors; ++v) {
      const long j = first + v * kLanes;
      const Vector sum = packets::padd(even[v], odd[v]);
      const Vector weights = load(weights_ + j);
      Vector squares = packets::pmul(packets::pmul(sum, weights), weights);
      if (kPass == Pass::kProject) {
        packets::pstoreu(coefficients(rank_) + j,
                         packets::pmul(packets::pnegate(sum), load(is_left_ + j)));
        squares = packets::psub(load(squares_ + j), packets::pmul(squares, sum));
        squares = packets::pmul(packets::pmax(all(0), squares), load(is_left_ + j));
      }
      packets::pstoreu(squares_ + j, squares);
      total = packets::padd(total, squares);
      largest = packets::pmax(largest, squares);
    }
    return first + kVectors * kLanes;
  }

  const PivotedQr& qr_;
  long rows_;
  long width_;              // The columns, padded to whole vectors.
  double* weights_;         // For each of them, as are the next three. It is 0 for a past pivot...
  double* is_left_;         // ...and so is this, which is 1 otherwise.
  double* squares_;         // Of the weighted rest, once all directions are out of it...
  double* first_squares_;   // ...and of the weighted matrix.
  long rank_ = 0;           // The directions so far...
  long taken_ = 0;          // ...and those of them that are out of the rest. The others wait.
  double total_ = 0;        // Of the squares...
  double largest_ = 0;      // ...and the largest.
  double doubt_ = 0;        // What rounding may have done to that total.
  double stale_below_ = 0;  // With the largest below this, no direction may wait.
  long pivot_ = 0;          // The latest.
};

}  // namespace
}  // namespace spinbound
