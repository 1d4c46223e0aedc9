// The total weight of some slices, and the weighted mean of their probabilities.
#pragma once

#include <span>
#include <vector>

#include "base/numeric/interval.hpp"

namespace spinbound {

class Tally {
 public:
  /// One slice, whose probabilities are each within `error`.
  void add(Interval log_z, std::span<const double> probabilities, double error);
  void operator+=(const Tally& other);

  [[nodiscard]] bool empty() const { return total_ == 0; }
  /// It must not be empty, as for the next.
  [[nodiscard]] Interval log_z() const;
  [[nodiscard]] Interval probability(std::size_t i) const;

 private:
  void merge(double log_unit, double total, std::span<const double> sums);
  [[nodiscard]] double weight_error() const;

  double log_unit_ =
      -kInfinity;  // The greatest ln Z of a slice. Weights are in units of its exponential.
  double total_ = 0;
  std::vector<double> sums_;  // Of weight times probability.
  double log_error_ = 0;      // The most that any slice's ln Z is off.
  double error_ = 0;          // The same for its probabilities.
  double merges_ = 0;         // The most that any slice has been through.
};

}  // namespace spinbound
