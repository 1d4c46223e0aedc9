// The vectors of one instruction set. This folder is for kernels.cpp alone, and nothing in it is
// seen by the linker.
#pragma once

#include <Eigen/Core>

#include "base/linear/kernels.hpp"

namespace spinbound {
namespace {

using Stride = Eigen::OuterStride<>;

inline auto map(View a) {
  return Eigen::Map<Eigen::MatrixXd, 0, Stride>(a.data, a.rows, a.columns, Stride(a.stride));
}

inline auto map(ConstView a) {
  return Eigen::Map<const Eigen::MatrixXd, 0, Stride>(a.data, a.rows, a.columns, Stride(a.stride));
}

namespace packets = Eigen::internal;
using Vector = packets::packet_traits<double>::type;
inline constexpr long kLanes = packets::packet_traits<double>::size;
static_assert(kWidestVector % kLanes == 0);

constexpr long least(long a, long b) { return a < b ? a : b; }
inline Vector all(double x) { return packets::pset1<Vector>(x); }
inline Vector load(const double* from) { return packets::ploadu<Vector>(from); }

inline constexpr double kOnes[kWidestVector] = {1, 1, 1, 1, 1, 1, 1, 1};

/// Correctly rounded. Eigen's own can be a few roundings off.
inline Vector root(Vector squares) {
  double roots[kLanes];
  packets::pstoreu(roots, squares);
  for (double& entry : roots) entry = __builtin_sqrt(entry);
  return load(roots);
}

/// The first lanes of a vector, at least one. Eigen has none such, and so ends each column with a
/// loop over single numbers, which for small matrices takes most of the time.
class Lanes {
 public:
#if defined(__AVX512F__)
  explicit Lanes(long count) : mask_(0xFF >> (kLanes - least(count, kLanes))) {}
  [[nodiscard]] Vector load(const double* from) const { return _mm512_maskz_loadu_pd(mask_, from); }
  void store(double* to, Vector x) const { _mm512_mask_storeu_pd(to, mask_, x); }

 private:
  __mmask8 mask_;
#elif defined(__AVX2__)
  explicit Lanes(long count)
      : mask_(_mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3))) {}
  [[nodiscard]] Vector load(const double* from) const { return _mm256_maskload_pd(from, mask_); }
  void store(double* to, Vector x) const { _mm256_maskstore_pd(to, mask_, x); }

 private:
  __m256i mask_;
#else
  explicit Lanes(long count) : count_(count) {}
  [[nodiscard]] Vector load(const double* from) const {
    if (count_ >= kLanes) return packets::ploadu<Vector>(from);
    double some[kLanes] = {};
    for (long i = 0; i < count_; ++i) some[i] = from[i];
    return packets::ploadu<Vector>(some);
  }
  void store(double* to, Vector x) const {
    if (count_ >= kLanes) return packets::pstoreu(to, x);
    double some[kLanes];
    packets::pstoreu(some, x);
    for (long i = 0; i < count_; ++i) to[i] = some[i];
  }

 private:
  long count_;
#endif
};

using Square = packets::PacketBlock<Vector, kLanes>;

/// The square of entries from (row, column) on. Beyond the edge, it holds any numbers.
inline Square load_square(const ConstView& in, long row, long column) {
  const Lanes lanes(in.rows - row);
  Square square;
  for (long j = 0; j < kLanes; ++j)
    square.packet[j] = lanes.load(in.data + row + least(column + j, in.columns - 1) * in.stride);
  return square;
}

/// Columns beyond the edge fall on the last, which is written after them.
inline void store_square(const View& out, long row, long column, const Square& square) {
  const Lanes lanes(out.rows - row);
  double* const first = out.data + row;
  const long last = out.columns - 1;
  const long stride = out.stride;
  for (long j = kLanes - 1; j >= 0; --j)
    lanes.store(first + least(column + j, last) * stride, square.packet[j]);
}

inline void transpose(const View& out, const ConstView& in) {
  for (long j = 0; j < in.columns; j += kLanes) {
    for (long i = 0; i < in.rows; i += kLanes) {
      Square square = load_square(in, i, j);
      packets::ptranspose(square);
      store_square(out, j, i, square);
    }
  }
}

}  // namespace
}  // namespace spinbound
