// Chooses the gauge of a product so that its exposure is small.
//
// The exposure is the product's 2-norm times a sum over the message from the far side, and its
// logarithm is convex in the gauge. For one site's table it is least when the site has the same
// marginal in both factors, and one step gets there. No bound rests on the result.
#pragma once

#include "engines/sweep/exposure.hpp"
#include "engines/sweep/gram.hpp"

namespace spinbound {

class GaugeFit {
 public:
  explicit GaugeFit(const Crew& crew) : left_(crew) {}

  /// Prepares a round, and weighs every position. Both arguments must outlive the round. False if
  /// weighing failed.
  bool start(Product& product, const FarSide& far);

  /// Improves the table of the position that `right` is about to cross, and weighs it again. A
  /// round calls this for each position that writes, from right to left.
  bool improve(Gram& right);

  /// How far ln of the exposure would have fallen in this round, had every step been whole.
  [[nodiscard]] double gain() const { return gain_; }

 private:
  void sum_from_left(const Site& site, const Tensor& tensor, const Matrix& left, Matrix& out);

  Product* product_ = nullptr;
  const FarSide* far_ = nullptr;
  double gain_ = 0;  // See gain().
  Gram left_;
  std::vector<std::vector<Matrix>> left_grams_;  // On arriving at each site.
  std::vector<Matrix> left_sums_;                // The same for the other message.
  Matrix right_sums_;                            // Of the other message, at the present site.
  std::vector<double> weights_;  // Scratch for one site's table, as are the next two.
  std::vector<double> own_marginal_;
  std::vector<double> other_marginal_;
  Matrix through_;
};

}  // namespace spinbound
