// The build compiles this file once for each instruction set, and renames Eigen's namespace each
// time. It must use no other inline code: the linker could pick that copy for the whole program.
#include "base/linear/kernels.hpp"

#include <Eigen/Cholesky>

#include "base/linear/kernels/pivoted_qr.hpp"

namespace spinbound {
namespace {

void make_symmetric(const View& a) {
  const ConstView in{a.data, a.rows, a.columns, a.stride};
  for (long j = 0; j < a.columns; j += kLanes) {
    for (long i = j; i < a.rows; i += kLanes) {
      const Square own = load_square(in, i, j);
      Square turned = own;
      packets::ptranspose(turned);
      for (long k = 0; k < kLanes && i == j; ++k)
        turned.packet[k] = packets::pmax(turned.packet[k], own.packet[k]);
      store_square(a, j, i, turned);
    }
  }
}

/// Stores or adds `entries(lanes, row, column)`. It reads several columns before it writes any,
/// since a read has to wait for a masked write nearby.
template <class Entries>
void fill(const View& out, Store store, const Entries& entries) {
  constexpr long kGroup = 4;
  double* const data = out.data;
  const long rows = out.rows;
  const long last = out.columns - 1;
  const long stride = out.stride;
  for (long first = 0; first <= last; first += kGroup) {
    for (long i = 0; i < rows; i += kLanes) {
      const Lanes lanes(rows - i);
      Vector group[kGroup];
      for (long k = 0; k < kGroup; ++k) {
        const long j = least(first + k, last);
        group[k] = entries(lanes, i, j);
        if (store == Store::kAdd)
          group[k] = packets::padd(lanes.load(data + i + j * stride), group[k]);
      }
      for (long k = 0; k < kGroup; ++k)
        lanes.store(data + i + least(first + k, last) * stride, group[k]);
    }
  }
}

/// The columns of a matrix, as two numbers that stay in registers.
struct Columns {
  explicit Columns(const ConstView& matrix) : data(matrix.data), stride(matrix.stride) {}
  [[nodiscard]] Vector at(Lanes lanes, long i, long j) const {
    return lanes.load(data + i + j * stride);
  }

  const double* data;
  long stride;
};

void scale(const View& out, double factor, const ConstView& in, Store store) {
  fill(out, store, [in = Columns(in), factor](Lanes lanes, long i, long j) {
    return packets::pmul(all(factor), in.at(lanes, i, j));
  });
}

void combine(const View& out, double x, const ConstView& a, double y, const ConstView& b) {
  fill(out, Store::kAssign, [x, y, a = Columns(a), b = Columns(b)](Lanes lanes, long i, long j) {
    return packets::pmadd(all(y), b.at(lanes, i, j), packets::pmul(all(x), a.at(lanes, i, j)));
  });
}

void scale_both_ways(const View& out, const double* weights, const ConstView& in, Store store) {
  fill(out, store, [in = Columns(in), weights](Lanes lanes, long i, long j) {
    const Vector of_row = lanes.load(weights + i);
    const Vector of_column = all(weights[j]);
    return packets::pmul(packets::pmin(of_row, of_column),
                         packets::pmul(packets::pmax(of_row, of_column), in.at(lanes, i, j)));
  });
}

/// Folds a tile of `out` that stays in registers.
template <int kRows, int kColumns, class Operation>
void fold_tile(View out, ConstView a, ConstView b, long row, long column, Operation operation) {
  using Column = Eigen::Array<double, kRows, 1>;
  Column tile[kColumns];
  for (int j = 0; j < kColumns; ++j)
    tile[j] = Eigen::Map<Column>(out.data + row + (column + j) * out.stride);
  for (long k = 0; k < a.columns; ++k) {
    const Column left = Eigen::Map<const Column>(a.data + row + k * a.stride);
    for (int j = 0; j < kColumns; ++j)
      operation(tile[j], left, b.data[k + (column + j) * b.stride]);
  }
  for (int j = 0; j < kColumns; ++j)
    Eigen::Map<Column>(out.data + row + (column + j) * out.stride) = tile[j];
}

template <class Operation>
void fold_with(View out, ConstView a, ConstView b, Operation operation) {
  constexpr int kRows = 2 * Eigen::internal::packet_traits<double>::size;
  constexpr int kColumns = 4;
  const bool is_tiled = out.rows % kRows == 0 && out.columns % kColumns == 0;
  for (long row = 0; row < out.rows; row += is_tiled ? kRows : 1) {
    for (long column = 0; column < out.columns; column += is_tiled ? kColumns : 1) {
      is_tiled ? fold_tile<kRows, kColumns>(out, a, b, row, column, operation)
               : fold_tile<1, 1>(out, a, b, row, column, operation);
    }
  }
}

void fold(View out, ConstView a, ConstView b, Fold fold) {
  if (fold == Fold::kMaxOfSums) {
    fold_with(out, a, b, [](auto& x, const auto& y, double z) { x = x.max(y + z); });
  } else if (fold == Fold::kSumOfSizes) {
    fold_with(out, a, b, [](auto& x, const auto& y, double z) { x += (y + z).abs(); });
  } else {
    fold_with(out, a, b, [](auto& x, const auto& y, double z) { x *= y * z + 1; });
  }
}

double dot(const ConstView& a, const ConstView& b) {
  double total = 0;
  if (a.rows > kMostUnpacked) {
    for (long j = 0; j < a.columns; ++j) total += map(a).col(j).dot(map(b).col(j));
    return total;
  }
  Vector sums = all(0);
  for (long i = 0; i < a.rows; i += kLanes) {
    const Lanes lanes(a.rows - i);
    Vector own = all(0);
    for (long j = 0; j < a.columns; ++j) {
      own = packets::pmadd(lanes.load(a.data + i + j * a.stride),
                           lanes.load(b.data + i + j * b.stride), own);
    }
    sums = packets::padd(sums, own);
  }
  return packets::predux(sums);
}

double weighted_dot(const ConstView& a, const ConstView& b, const double* weights) {
  const Columns first(a);
  const Columns second(b);
  Vector total = all(0);
  for (long j = 0; j < a.columns; ++j) {
    Vector column = all(0);
    for (long i = 0; i < a.rows; i += kLanes) {
      const Lanes lanes(a.rows - i);
      const Vector weighed = packets::pmul(lanes.load(weights + i), second.at(lanes, i, j));
      column = packets::pmadd(first.at(lanes, i, j), weighed, column);
    }
    total = packets::pmadd(all(weights[j]), column, total);
  }
  return packets::predux(total);
}

double weighted_norm(const ConstView& a, const double* weights) {
  Vector total = all(0);
  for (long j = 0; j < a.columns; j += kLanes) {
    Square squares;
    for (Vector& sum : squares.packet) sum = all(0);
    for (long i = 0; i < a.rows; i += kLanes) {
      const Square some = load_square(a, i, j);
      for (long k = 0; k < kLanes; ++k)
        squares.packet[k] = packets::pmadd(some.packet[k], some.packet[k], squares.packet[k]);
    }
    packets::ptranspose(squares);
    Vector sum = squares.packet[0];
    for (long k = 1; k < kLanes; ++k) sum = packets::padd(sum, squares.packet[k]);
    const Lanes lanes(a.columns - j);
    total = packets::pmadd(root(sum), lanes.load(weights != nullptr ? weights + j : kOnes), total);
  }
  return packets::predux(total);
}

double weighted_row_norm(const ConstView& a, const double* weights) {
  Vector total = all(0);
  for (long i = 0; i < a.rows; i += kLanes) {
    const Lanes lanes(a.rows - i);
    Vector squares = all(0);
    for (long j = 0; j < a.columns; ++j) {
      const Vector entries = lanes.load(a.data + i + j * a.stride);
      squares = packets::pmadd(entries, entries, squares);
    }
    total = packets::pmadd(root(squares), lanes.load(weights + i), total);
  }
  return packets::predux(total);
}

long pivoted_qr(const PivotedQr& qr) { return GramSchmidt(qr).run(); }

bool factorise(View a) {
  auto whole = map(a);
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(whole).info() == Eigen::Success;
}

void solve_lower(ConstView lower, View b, Form form) {
  if (form == Form::kPlain) {
    map(lower).triangularView<Eigen::Lower>().solveInPlace(map(b));
  } else {
    map(lower).transpose().triangularView<Eigen::Upper>().solveInPlace(map(b));
  }
}

}  // namespace

const LinearKernels SPINBOUND_KERNELS{
    multiply, scale,        combine,       scale_both_ways,   fold,       transpose, make_symmetric,
    dot,      weighted_dot, weighted_norm, weighted_row_norm, pivoted_qr, factorise, solve_lower};

}  // namespace spinbound
