// A graph, made ready for the kernel.
#pragma once

#include "base/runtime/run.hpp"
#include "engines/anneal/quads.hpp"

namespace spinbound {

/// A landscape that is this rough adds about as much to the variance of ln Z as a fine grain would
/// add to the work.
inline constexpr double kHarmlessRoughness = 0.5;

struct Landscape {
  /// Its grain is coarse if that keeps within `most_roughness`. The graph must outlive it.
  Landscape(const Graph& whole, double most_roughness, const Run& run);

  /// Other terms on the same graph, rounded to the same grain.
  [[nodiscard]] TabledTerms tabulate(RealTerms other) const;

  const Graph& graph;
  Grain grain = Grain::kCoarse;
  TabledTerms terms;
  /// What rounding took from those. A path ends by weighing it, so it costs ln Z no accuracy...
  WholeTerms residual;
  double slack = 0;  ///< ...and this bounds what is left even then, in all.
  /// About the most that the standard deviation of the residual's log weight can be. The chance of
  /// an event under the terms is off by half of that at most.
  double roughness = 0;
  /// Of a pass. Neighbours are seldom next to each other, so that updates overlap.
  Buffer<Spin> order;
  /// So many at the start of that order are summed out. No edge joins two of them.
  Spin summed_out = 0;
  bool is_dense = false;  ///< See KernelTuning::dense_degree.
  Quads quads;            ///< For that order.
  double pass_work = 0;   ///< Of one batch.
};

/// A forecast of Landscape::pass_work.
double batch_pass_work(const Graph& graph);

/// A forecast of the most that a landscape and one path's base take.
double landscape_bytes(const Graph& graph);

}  // namespace spinbound
