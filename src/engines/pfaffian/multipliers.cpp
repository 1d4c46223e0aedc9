#include "engines/pfaffian/multipliers.hpp"

#include <cassert>
#include <numeric>

namespace spinbound {

Multipliers::Multipliers(long nodes) : left_(nodes) { std::iota(left_.begin(), left_.end(), 0); }

/// The last node's column of L is -u / a, and the other's is v / a.
double Multipliers::eliminate_last(std::span<const double> multipliers) {
  const std::size_t rows = left_.size() - 2;
  assert(multipliers.size() == 2 * rows);
  double largest = 0;
  for (const auto& [column, sign] :
       {std::pair(multipliers.first(rows), -1), {multipliers.last(rows), 1}}) {
    const std::size_t start = ends_.back();
    ends_.push_back(start + node_count());
    columns_.resize(ends_.back());
    for (std::size_t i = 0; i < rows; ++i) {
      columns_[start + left_[i]] = sign * column[i];
      largest = std::max(largest, std::abs(column[i]));
    }
    columns_[start + left_.back()] = 1;
    gone_.push_back(left_.back());
    left_.pop_back();
  }
  return largest;
}

Matrix Multipliers::lower() const {
  const long gone = std::ssize(gone_);
  Matrix found(node_count(), gone, 0);
  for (long j = 0; j < gone; ++j) {
    for (long i = j; i < node_count(); ++i) {
      const std::size_t at = ends_[j] + (i < gone ? gone_[i] : left_[i - gone]);
      if (at < ends_[j + 1]) found(i, j) = columns_[at];
    }
  }
  return found;
}

}  // namespace spinbound
