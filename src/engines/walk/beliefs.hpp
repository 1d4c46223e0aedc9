// A quick guess at each spin's effective field, by belief propagation. It decides which spins are
// pinned, in what order and to which values. A poor guess costs time, never correctness.
#pragma once

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Of one round of belief propagation, on one arc.
inline constexpr double kBeliefArcWork = 3;

Buffer<float> guess_fields(const Graph& graph, int rounds, Run& run,
                           std::span<const std::int8_t> start = {});

/// The same from the worst start, in which each neighbour pulls either way with all its might. So
/// the range that is left shows how hard a walk tree would find the spin, which a belief does not:
/// a whole droplet can be sure of itself. It is no proof, as it ignores cycles.
class FieldRanges {
 public:
  /// The graph must outlive this object, and its rows must be sorted.
  FieldRanges(const Graph& graph, Run& run);

  /// Starts afresh. `pinned` is empty, or has 0 for each spin that is free. With `averaged`, the
  /// result is the mean over the rounds, and so also shows how soon a range shrinks.
  void propagate(int rounds, std::span<const std::int8_t> pinned = {}, bool averaged = false);
  /// The most that v's effective field, times `sign`, may be.
  [[nodiscard]] float most(Spin v, int sign) const {
    return most_[2 * std::size_t{v} + (sign > 0 ? 0 : 1)];
  }

 private:
  const Graph& graph_;
  Run& run_;
  Buffer<Arc> reverse_;
  Buffer<float> most_;  // For each spin: toward +1, and toward -1.
};

}  // namespace spinbound
