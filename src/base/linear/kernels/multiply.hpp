// Matrix products: small ones tile by tile, and large ones by Eigen.
#pragma once

#include <utility>

#include "base/linear/kernels/vectors.hpp"

namespace spinbound {
namespace {

/// A part of a product that stays in registers.
struct Tile {
  static constexpr int kMostVectors = 3;
  static constexpr int kMostColumns = kLanes == 8 ? 8 : 4;

  double* out;
  long out_stride;
  const double* a;
  long a_stride;
  const double* b;
  long b_down;    // From one term of an entry to the next...
  long b_across;  // ...and from one column to the next.
  long depth;
  long last_lanes;  // The rows of its last vector.
  Store store;
};

template <int kVectors, int kColumns>
void multiply_tile(const Tile& tile) {
  const Lanes last(tile.last_lanes);
  const auto load_at = [&](const double* column, int i) {
    return i + 1 < kVectors ? load(column + i * kLanes) : last.load(column + i * kLanes);
  };
  Vector sums[kColumns][kVectors];
#pragma GCC unroll 8
  for (int j = 0; j < kColumns; ++j) {
    for (int i = 0; i < kVectors; ++i)
      sums[j][i] = tile.store == Store::kAdd ? load_at(tile.out + j * tile.out_stride, i) : all(0);
  }
  for (long k = 0; k < tile.depth; ++k) {
    Vector left[kVectors];
    for (int i = 0; i < kVectors; ++i) left[i] = load_at(tile.a + k * tile.a_stride, i);
#pragma GCC unroll 8
    for (int j = 0; j < kColumns; ++j) {
      const Vector right = all(tile.b[k * tile.b_down + j * tile.b_across]);
      for (int i = 0; i < kVectors; ++i) sums[j][i] = packets::pmadd(left[i], right, sums[j][i]);
    }
  }
  double* const out = tile.out;
  const long stride = tile.out_stride;
#pragma GCC unroll 8
  for (int j = 0; j < kColumns; ++j) {
    double* const column = out + j * stride;
    for (int i = 0; i + 1 < kVectors; ++i) packets::pstoreu(column + i * kLanes, sums[j][i]);
    last.store(column + (kVectors - 1) * kLanes, sums[j][kVectors - 1]);
  }
}

/// The kernel for each number of vectors and of columns, less 1.
struct TileKernels {
  void (*of[Tile::kMostVectors][Tile::kMostColumns])(const Tile&) = {};

  template <int... kShape>
  constexpr explicit TileKernels(std::integer_sequence<int, kShape...> /*shapes*/) {
    constexpr int kWide = Tile::kMostColumns;
    ((of[kShape / kWide][kShape % kWide] = multiply_tile<kShape / kWide + 1, kShape % kWide + 1>),
     ...);
  }
};
inline constexpr TileKernels kTileKernels(
    std::make_integer_sequence<int, Tile::kMostVectors * Tile::kMostColumns>{});

/// Up to this size, the packing of Eigen's product costs more than it saves.
inline constexpr long kMostUnpacked = 256;

/// Each entry adds its terms in their order. Unless `a` is transposed, any size will do.
inline void multiply_unpacked(const View& out, const ConstView& a, const ConstView& b, Form form,
                              Store store) {
  constexpr long kRows = Tile::kMostVectors * kLanes;
  const bool turns_a = form == Form::kFirstTransposed;
  const bool turns_b = form == Form::kSecondTransposed;
  alignas(64) double turned[kRows * kMostUnpacked];
  Tile tile;
  tile.out_stride = out.stride;
  tile.a_stride = turns_a ? kRows : a.stride;
  tile.b_down = turns_b ? b.stride : 1;
  tile.b_across = turns_b ? 1 : b.stride;
  tile.depth = turns_a ? a.rows : a.columns;
  tile.store = store;
  for (long i = 0; i < out.rows; i += kRows) {
    const long rows = least(kRows, out.rows - i);
    const long whole_vectors = (rows - 1) / kLanes;
    tile.last_lanes = rows - whole_vectors * kLanes;
    tile.a = turns_a ? turned : a.data + i;
    if (turns_a)
      transpose({turned, rows, a.rows, kRows}, {a.data + i * a.stride, a.rows, rows, a.stride});
    for (long j = 0; j < out.columns; j += Tile::kMostColumns) {
      tile.out = out.data + i + j * out.stride;
      tile.b = b.data + j * tile.b_across;
      kTileKernels.of[whole_vectors][least(Tile::kMostColumns, out.columns - j) - 1](tile);
    }
  }
}

template <class Expression>
void put(View out, const Expression& value, Store store) {
  if (store == Store::kAssign) {
    map(out).noalias() = value;
  } else {
    map(out).noalias() += value;
  }
}

[[gnu::noinline]] inline void multiply_packed(const View& out, const ConstView& a,
                                              const ConstView& b, Form form, Store store) {
  if (form == Form::kPlain) {
    put(out, map(a) * map(b), store);
  } else if (form == Form::kFirstTransposed) {
    put(out, map(a).transpose() * map(b), store);
  } else {
    put(out, map(a) * map(b).transpose(), store);
  }
}

inline void multiply(const View& out, const ConstView& a, const ConstView& b, Form form,
                     Store store) {
  const bool is_small =
      a.rows <= kMostUnpacked && a.columns <= kMostUnpacked && out.columns <= kMostUnpacked;
  is_small ? multiply_unpacked(out, a, b, form, store) : multiply_packed(out, a, b, form, store);
}

}  // namespace
}  // namespace spinbound
