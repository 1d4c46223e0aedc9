// Terms as whole multiples of a power of two. Local fields and log weights are then exact in any
// order of addition, and so the same on every processor.
#pragma once

#include <span>

#include "engines/anneal/lanes.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// How finely terms are rounded. Its value is the number of 16-bit *digits* in a local field.
enum class Grain : std::uint8_t {
  /// Local fields are below 2^15 units. A term goes up or down by lot, so that the errors of many
  /// equal terms do not add up to favour one phase.
  kCoarse = 1,
  /// They are below 2^25 units, so 64 terms add up within 32 bits. A term goes to the nearest.
  kFine = 2,
};

/// Terms on a graph's spins and edges that are yet to be rounded.
struct RealTerms {
  /// The unit of that grain. It is infinite if a spin has too many edges for a coarse one.
  [[nodiscard]] double unit(Grain grain) const;
  /// The root of the sum of their squares.
  [[nodiscard]] double norm() const;

  const Graph& graph;
  Buffer<double> field;
  Buffer<double> coupling;  ///< For each arc. It may be empty.
};

struct WholeTerms {
  WholeTerms() = default;
  /// Rounds `terms`, and leaves in them what that took away. The grain must have a finite unit.
  WholeTerms(RealTerms& terms, Grain grain);

  [[nodiscard]] bool empty() const { return field.empty(); }

  double unit = 0;
  Buffer<std::int32_t> field;
  Buffer<std::int32_t> coupling;  ///< For each arc. It may be empty.
};

/// Of each replica, in units.
LaneSums log_weights(const Graph& graph, const WholeTerms& terms, std::span<const Lanes> spins);

}  // namespace spinbound
