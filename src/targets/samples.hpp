// A sampler for a whole model, put together from one for each part.
//
// The target here is not an interval but a way to draw: methods prepare tables and run pilots, and
// offer what they have. Nothing that they do sees a real sample, so their choice cannot bias one.
#pragma once

#include <array>
#include <memory>
#include <string_view>
#include <vector>

#include "base/runtime/graph_sampler.hpp"
#include "base/runtime/parallel.hpp"
#include "model/problem.hpp"
#include "targets/targets.hpp"

namespace spinbound {

class SampleTargets : public Targets, public GraphSampler {
 public:
  /// `pinned` has an entry for each spin of the model. Tables take at most `bytes`, and the run's
  /// limit.
  SampleTargets(Problem problem, State pinned, Run& run, double bytes);

  /// The spins that have no tables.
  [[nodiscard]] const Graph& graph() const override { return problem_.graph; }
  /// 0 once every spin has a sampler, and infinite before.
  [[nodiscard]] double width() const override {
    return work_per_draw() < kInfinity ? 0 : kInfinity;
  }
  [[nodiscard]] double goal() const override { return 0; }
  /// Always the default, so that a run with a larger time limit draws the same samples.
  [[nodiscard]] double horizon() const override { return Options().time_limit; }

  /// Whether rounding in the model itself would show in the samples.
  [[nodiscard]] bool is_too_coarse() const { return distance_ > kMaxRoundingDistance; }
  /// The forecast for the graph's spins; infinite while they have no sampler.
  [[nodiscard]] double work_per_draw() const { return graph().size() == 0 ? 0 : work_per_draw_; }
  /// The memory that tables may still take.
  [[nodiscard]] double bytes_left() const { return bytes_left_; }
  /// A number that no sampler of this model has had yet, to keep their random numbers apart.
  [[nodiscard]] std::uint64_t next_part() const { return parts_.size(); }

  /// A sampler for all of the graph. It is used if its draws are the quickest so far.
  void offer(std::shared_ptr<GraphSampler> sampler, double work_per_draw);

  /// Whether tables whose samples are this far from the truth may be added.
  [[nodiscard]] bool can_bear(double distance) const {
    return distance_ + distance <= kMaxRoundingDistance;
  }
  /// Hands whole components, marked in `taken`, over to tables for good. Returns the new index of
  /// each spin.
  Buffer<Spin> add_tables(const State& taken, std::unique_ptr<GraphSampler> sampler,
                          double distance, double bytes);

  /// Draws all spins of the model. The width must be 0.
  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override;

  /// For CouplingSampler. It is limited only where bounds rest on the samples.
  double max_chain_distance = kInfinity;

 private:
  struct Part {
    Buffer<Spin> spins;  // In the model.
    std::shared_ptr<GraphSampler> sampler;
  };

  struct LeafOdds {
    Spin spin;                   // In the model.
    Spin parent;                 // In the model.
    std::array<double, 2> plus;  // Given a parent of -1, and of +1.
  };

  Ending draw_part(const Part& part, Draw draw, std::span<std::int8_t> state, int worker);

  Problem problem_;
  State pinned_;                      // For each spin of the model.
  std::vector<LeafOdds> leaves_;      // Each after its parent.
  std::vector<Part> parts_;           // Those that have tables.
  Part rest_;                         // The best offer for the graph, if any...
  double work_per_draw_ = kInfinity;  // ...and its forecast.
  PerWorker<State> scratch_;          // The sample of one part.
  double bytes_left_;                 // See bytes_left().
  double distance_ = 0;  // From the true distribution, through rounding in the model and in tables.
};

}  // namespace spinbound
