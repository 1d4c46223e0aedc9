// A function of one layer's spins: the total weight of all that lies on one side of it, leaving
// out the layer's own terms. It is held as a chain of tensors, or matrix product state.
#pragma once

#include "base/linear/matrix.hpp"
#include "base/numeric/sum.hpp"
#include "engines/sweep/layers.hpp"

namespace spinbound {

/// One matrix for each value of a spin, side by side.
struct Tensor {
  Matrix both;

  [[nodiscard]] long left_bond() const { return both.rows(); }
  [[nodiscard]] long right_bond() const { return both.columns() / 2; }
  [[nodiscard]] ConstView operator[](std::uint32_t value) const {
    return both.view().some_columns(value * right_bond(), right_bond());
  }
};

/// The value of a chain at a state x is the product of the matrices that x picks; 1 if it is empty.
using Chain = std::vector<Tensor>;

/// Stands for exp(log_scale - gauge(x)) (chain(x) + flat). The gauge makes the states that matter
/// to Z the ones that are large in the chain. It needs no proof: any gauge is valid.
struct Message {
  /// The bounds on underflow assume that no entry of a chain is much above 1.
  static constexpr double kMaxFlat = 1;

  Chain chain;  ///< Of 2-norm about 1, but for the flat term once that is in it.
  LayerTable gauge;
  Sum log_scale;

  // What a checked compression proves. The exact step from the message before would have given
  // some function f in place of the chain, if its weights were exact.
  double error = 0;  ///< At least the 2-norm of f - chain, and so every entry of that.
  double norm = 1;   ///< At least the 2-norm of f.
  double slack =
      0;  ///< Of the rounded weights, in the log weight of a state, over all steps so far.

  /// Adds a constant to the chain, as one more state on each bond. That of an empty chain goes into
  /// the scale.
  void add_flat(double flat);

  [[nodiscard]] double bytes() const;
};

}  // namespace spinbound
