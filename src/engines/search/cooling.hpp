// The temperatures of an anneal, which come from the graph and differ from spin to spin. At one
// temperature for all, hubs freeze while their neighbours are still noise, and so at random. Scaled
// to each spin's couplings, all freeze together. Nothing is sampled, so balance is not needed.
#pragma once

#include "model/graph.hpp"

namespace spinbound {

/// Where an anneal of random states starts, as a share of temperature_scale().
inline constexpr double kHot = 0.7;

/// What v's temperature is a share of: the root of the sum of its squared couplings, which is the
/// usual size of what its neighbours add to its field.
double temperature_scale(const Graph& graph, Spin v);

/// The temperature of each pass of an anneal: a line down to cold, then a steeper one to zero.
class Cooling {
 public:
  /// One that has finished.
  Cooling() = default;
  Cooling(double start, double passes);

  [[nodiscard]] bool finished() const { return left_ == 0; }
  /// Takes one pass.
  double next();

 private:
  double start_ = 0;  // The first temperature.
  int passes_ = 0;    // In all.
  int quench_ = 0;    // Of those, the ones after the bend.
  int left_ = 0;      // Of those, the ones not yet taken.
};

}  // namespace spinbound
