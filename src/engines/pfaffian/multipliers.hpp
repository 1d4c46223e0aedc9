// The multipliers of an elimination, in doubles, from which its error is bounded afterwards.
#pragma once

#include <span>
#include <vector>

#include "base/linear/matrix.hpp"

namespace spinbound {

/// It follows the nodes of a SkewMatrix, through the functions of the same names.
class Multipliers {
 public:
  explicit Multipliers(long nodes);

  /// All that it has had, also those that are gone.
  [[nodiscard]] long node_count() const { return std::ssize(left_) + std::ssize(gone_); }

  void add_node() { left_.push_back(node_count()); }
  void swap_nodes(long i, long j) { std::swap(left_[i], left_[j]); }
  /// Returns the largest size among them.
  double eliminate_last(std::span<const double> multipliers);

  /// The columns of the triangular L for the nodes that are gone. Those come first, in the order in
  /// which they went, and have 1 on the diagonal.
  [[nodiscard]] Matrix lower() const;

 private:
  // A node's name is its first place.
  std::vector<long> left_;            // The name of the node at each place.
  std::vector<long> gone_;            // The names of the others.
  std::vector<double> columns_;       // For each that is gone, a multiplier for each name so far...
  std::vector<std::size_t> ends_{0};  // ...up to here.
};

}  // namespace spinbound
