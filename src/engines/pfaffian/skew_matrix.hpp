// An antisymmetric matrix, in plain doubles or in fixed point, and the steps of its elimination.
#pragma once

#include <variant>
#include <vector>

#include "engines/pfaffian/fixed_point.hpp"

namespace spinbound {

/// It holds the entries above the diagonal, column after column, so the last nodes are quick to
/// take off. Where a function names an entry (i, j), i is less than j.
class SkewMatrix {
 public:
  /// A node of another matrix.
  struct Source {
    const SkewMatrix* matrix;
    long node;
  };

  SkewMatrix() = default;
  /// Of zeros.
  SkewMatrix(long size, Precision precision);
  /// Nodes from the same matrix keep their entry, and the others have 0.
  SkewMatrix(std::span<const Source> nodes, Precision precision);

  /// Among so many nodes.
  static long entry_count(long size) { return size * (size - 1) / 2; }
  /// At most.
  static double entry_bytes(Precision precision);

  [[nodiscard]] long size() const { return size_; }
  [[nodiscard]] LongFloat entry(long i, long j) const;
  /// The size of its largest entry, to within a few roundings.
  [[nodiscard]] double largest() const;
  /// Of the entries between one node and each node.
  void levels(long node, std::span<Level> found) const;

  void add(long i, long j, LinkWeight weight);
  void multiply_node(long node, LinkWeight weight);
  /// A last one, with only zeros.
  void add_node();
  void swap_nodes(long i, long j);

  /// Takes off the last two nodes and leaves their Schur complement. With the pivot a between them
  /// and their columns u and v, it writes the multipliers u / a and then v / a. Returns the largest
  /// size in a, u and v. Both are to within a few roundings.
  double eliminate_last(std::span<double> multipliers);
  /// Frees the memory of the nodes that were taken off.
  void shrink_to_fit();

 private:
  static long index(long i, long j) { return entry_count(j) + i; }
  static long unordered_index(long i, long j) { return i < j ? index(i, j) : index(j, i); }

  long size_ = 0;
  Precision precision_;
  std::variant<std::vector<double>, std::vector<Whole>> entries_;
};

}  // namespace spinbound
