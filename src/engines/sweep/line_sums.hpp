// Sums of a chain times a weight for each site, over the spins on one side of a cut in its line.
// Such sums make a matrix, with a row for each state of the bond and a column for each of the line.
#pragma once

#include "engines/sweep/message.hpp"

namespace spinbound {

/// The sums from the right, taken through a site's tensor but not yet over its spin. The columns
/// are still the states on leaving the site.
inline void through_tensor(const Site& site, const Tensor& tensor, const Matrix& right,
                           Matrix& out) {
  const long half = site.kept_states();
  out.reshape(tensor.left_bond(), 2 * half);
  for (const std::uint32_t value : {0, 1}) {
    multiply(out.view().some_columns(value * half, half), tensor[value],
             right.view().some_columns(value * half, half));
  }
}

/// Completes that with the site's table of `weights`: the sums from the right on arriving at it.
inline void sum_from_right(const Site& site, const Matrix& through, std::span<const double> weights,
                           Matrix& out) {
  out.reshape(through.rows(), site.states());
  for (std::uint32_t state = 0; state < site.states(); ++state) {
    const double minus = weights[state];
    const double plus = weights[state + site.states()];
    const double* if_minus = &through.view()(0, site.next(state, 0));
    const double* if_plus = &through.view()(0, site.next(state, 1));
    for (long a = 0; a < through.rows(); ++a)
      out(a, state) = minus * if_minus[a] + plus * if_plus[a];
  }
}

}  // namespace spinbound
