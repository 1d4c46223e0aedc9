// Glauber dynamics coupled from the past (Propp and Wilson), with a bounding chain.
//
// The chain starts with every spin unknown, and follows all starting states at once; the sign of a
// coupling does not matter. If none is unknown at time 0, the state is an exact sample. Otherwise
// it starts twice as far back, with the same random numbers for the passes that it has seen.
#pragma once

#include "base/runtime/graph_sampler.hpp"
#include "model/graph.hpp"

namespace spinbound {

class CouplingSampler : public PilotedSampler {
 public:
  /// Rounding adds to a sample's distance from the truth with every update. A draw that would
  /// exceed `max_distance` ends with kRounding, so only a caller who then draws no more may set it.
  /// The graph must outlive the sampler.
  CouplingSampler(const Graph& graph, Run& run, double max_distance = kInfinity);

  [[nodiscard]] bool is_too_coarse() const override { return too_coarse_; }

  /// The pilot runs forward until it coalesces, which tells how far back samples should start.
  std::optional<double> continue_pilot(double work) override;
  [[nodiscard]] double pilot_progress() const override;

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override;
  /// The same, with the spins that have a value in `given`, if it is not empty, held at it.
  Ending draw_given(Draw draw, std::span<const std::int8_t> given, std::span<std::int8_t> state);

 private:
  /// Returns whether every spin is known afterwards.
  bool pass(Draw draw, std::uint64_t index, std::span<const Spin> order,
            std::span<std::int8_t> state) const;
  /// Whether a draw that starts this many passes back would exceed max_distance_.
  [[nodiscard]] bool is_too_far_back(std::uint64_t passes) const;
  bool should_stop(std::uint64_t pass);

  const Graph& graph_;
  Run& run_;
  Buffer<Spin> order_;              // Of the updates in a pass.
  double update_error_;             // In total variation, of one update.
  double max_distance_;             // See the constructor.
  bool too_coarse_;                 // See is_too_coarse().
  std::uint64_t first_try_ = 4;     // How many passes back a draw starts.
  State pilot_;                     // 0 for the spins that the pilot does not yet know...
  std::uint64_t pilot_passes_ = 0;  // ...after this many passes.
};

/// In the units of Run::work.
double work_of_pass(const Graph& graph);

}  // namespace spinbound
