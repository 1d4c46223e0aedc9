// Glauber dynamics coupled from the past (Propp and Wilson), with a bounding chain.
//
// The chain starts with every spin unknown, and follows all starting states at once; the sign of a
// coupling does not matter. If none is unknown at time 0, the state is an exact sample. Otherwise
// it starts twice as far back, with the same random numbers for the sweeps that it has seen.
#pragma once

#include "model/graph.hpp"
#include "runtime/graph_sampler.hpp"

namespace spinbound {

class CouplingSampler : public GraphSampler {
 public:
  /// The graph must outlive the sampler.
  CouplingSampler(const Graph& graph, Run& run);

  /// Runs the chain on random numbers of its own, to learn how far back samples should start.
  /// Returns whether it coalesced within `max_sweeps`.
  bool try_pilot(std::uint64_t max_sweeps);

  /// Whether rounding would show in the samples, so that it draws none.
  [[nodiscard]] bool is_too_coarse() const { return too_coarse_; }

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override;
  /// The same, with the spins that have a value in `given`, if it is not empty, held at it.
  Ending draw_given(Draw draw, std::span<const std::int8_t> given, std::span<std::int8_t> state);

 private:
  /// Returns whether every spin is known afterwards.
  bool sweep(Draw draw, std::uint64_t index, std::span<const Spin> order,
             std::span<std::int8_t> state) const;
  bool should_stop(std::uint64_t sweep);

  const Graph& graph_;
  Run& run_;
  Buffer<Spin> order_;
  bool too_coarse_;
  std::uint64_t first_try_ = 4;
};

}  // namespace spinbound
