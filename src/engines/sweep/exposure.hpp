// How much a change in a message's chain can move Z. No bound rests on these figures: they choose
// gauges and tolerances.
//
// A change of 2-norm eta moves no entry by more, and so moves Z by at most eta times the
// *exposure*: the message's scale, times the sum over all states of exp(-gauge) times the weight on
// the other side. The exposure over Z is the *leverage*.
#pragma once

#include "engines/sweep/message.hpp"

namespace spinbound {

/// A layer, seen from one side.
struct FarSide {
  const Layer& layer;
  const LayerTable& terms;  ///< The layer's own.
  const Message& message;   ///< From the other side.

  /// Fills `weights` with one site's table of exp(terms - both gauges), scaled so that the largest
  /// is 1. Returns ln of the scale.
  double weigh(const Site& site, const LayerTable& gauge, std::vector<double>& weights) const;

  /// ln of the exposure of a message in `gauge` whose scale is 1.
  [[nodiscard]] double log_exposure(const LayerTable& gauge) const;
  /// ln of the Z that the two messages give together.
  [[nodiscard]] double log_z(const Message& own) const;
};

}  // namespace spinbound
