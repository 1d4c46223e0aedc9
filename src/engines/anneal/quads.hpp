// The local fields of a batch are the product of the matrix of couplings and a matrix of bits. As
// in the method of the Four Russians, a row's columns are taken four at a time. Such a *quad* of
// spins has 16 states, and a table holds what each adds to the local field. One byte shuffle looks
// up a table for a whole vector of replicas.
#pragma once

#include "engines/anneal/whole_terms.hpp"

namespace spinbound {

/// Its state is a number of four bits, with the first spin's as the highest.
using Quad = std::array<Spin, 4>;

/// The quads of each row. Row i is that of spin i of some order.
struct Quads {
  Quads() = default;
  /// With `are_shared`, quad j is spins 4 j to 4 j + 3 of the order, and rows use those that they
  /// have an edge to. That suits dense graphs. Otherwise each row has quads of its own.
  Quads(const Graph& graph, std::span<const Spin> order, bool are_shared);

  /// A row has an *entry* for each of its quads.
  [[nodiscard]] IndexRange entries(std::size_t row) const { return {first[row], first[row + 1]}; }
  [[nodiscard]] bool are_shared() const { return !shared.empty(); }
  [[nodiscard]] const Quad& quad_of(std::uint32_t entry) const {
    return all[are_shared() ? shared[entry] : entry];
  }

  Buffer<std::uint32_t> first{0};  ///< See entries().
  Buffer<Quad> all;                ///< One that is not full repeats its last spin.
  Buffer<std::uint32_t> shared;    ///< The quad of each entry. Empty unless they are shared.
};

/// A fine number is its first digit times 2^kLowBits, plus its second.
inline constexpr int kLowBits = 11;
/// The second digits of so many tables, and one that is below 2^kLowBits, add up within 16 bits.
inline constexpr std::uint32_t kTablesPerCarry = 28;

/// One digit of what each state of a quad adds, over the state in which all are -1. Digits wrap
/// around, and only their sum for a whole row need fit in 16 bits.
struct SumTable {
  alignas(16) std::array<std::uint8_t, 16> low_bytes;
  std::array<std::uint8_t, 16> high_bytes;
};

/// Terms, with their tables.
struct TabledTerms : WholeTerms {
  TabledTerms() = default;
  /// The terms must be of that grain.
  TabledTerms(WholeTerms terms, Grain grain, const Graph& graph, std::span<const Spin> order,
              const Quads& quads);

  /// For each row and digit: its local field when all other spins are -1.
  Buffer<std::int16_t> lowest;
  Buffer<SumTable> tables;  ///< For each entry and digit. Empty if there are no couplings.
};

}  // namespace spinbound
