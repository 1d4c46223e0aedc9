#include "methods/slices/tally.hpp"

#include "base/numeric/functions.hpp"

namespace spinbound {

void Tally::add(Interval log_z, std::span<const double> probabilities, double error) {
  log_error_ = std::max(log_error_, up(log_z.width()));
  error_ = std::max(error_, error);
  merge(log_z.lo, 1, probabilities);
}

void Tally::operator+=(const Tally& other) {
  if (other.empty()) return;
  log_error_ = std::max(log_error_, other.log_error_);
  error_ = std::max(error_, other.error_);
  merges_ = std::max(merges_, other.merges_);
  merge(other.log_unit_, other.total_, other.sums_);
}

void Tally::merge(double log_unit, double total, std::span<const double> sums) {
  const double top = std::max(log_unit_, log_unit);
  const double own = std::exp(log_unit_ - top);
  const double other = std::exp(log_unit - top);
  sums_.resize(sums.size());
  for (std::size_t i = 0; i < sums.size(); ++i) sums_[i] = own * sums_[i] + other * sums[i];
  total_ = own * total_ + other * total;
  log_unit_ = top;
  ++merges_;
}

// A merge takes one exponential and two roundings. Its argument rounds too, but a slice's arguments
// add up to less than 800, or else its weight is far below one rounding of a total of at least 1.
double Tally::weight_error() const {
  return merges_ * (kLibmError + 3 * kRoundoff) + 1000 * kRoundoff;
}

Interval Tally::log_z() const {
  const Interval rounded = log(Interval::exactly(total_)).widened(weight_error());
  return rounded + Interval::exactly(log_unit_) + Interval{0, log_error_};
}

// Weights that are off by factors within a range of exp(d) move a mean of probabilities by under d.
Interval Tally::probability(std::size_t i) const {
  const double error = error_ + log_error_ + 4 * weight_error();
  return error < 1 ? intersect(Interval::around(sums_[i] / total_, error), kAnyProbability)
                   : kAnyProbability;
}

}  // namespace spinbound
