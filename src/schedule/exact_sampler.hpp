// Exact samples, each from the sampler that has proved quickest by then.
//
// Tables that take a second are a waste for one sample and a bargain for a million, but sample k
// may not depend on how many are asked for. So the choice depends on k: the scheduler takes a
// further step before sample k if the samples up to k are forecast to cost as much as that step.
// Any count then takes at most about twice the work of the best choice for it. The forecasts come
// from pilots, never from real samples, so no sample is given up or favoured for what it is.
#pragma once

#include "schedule/scheduler.hpp"
#include "targets/sample_source.hpp"

namespace spinbound {

class ExactSampler : public SampleSource {
 public:
  /// `pinned` has an entry for each spin of the model.
  ExactSampler(Problem problem, State pinned, Fidelity fidelity, MainScheduler& scheduler,
               Run& run);

  Ending prepare(double budget) override;
  [[nodiscard]] double work_per_draw() const override { return targets_.work_per_draw(); }
  Drawn draw(std::uint64_t seed, std::uint64_t count, const SampleSink& take) override;

  [[nodiscard]] const SampleTargets& targets() const { return targets_; }
  [[nodiscard]] Outcome outcome() const { return contest_->outcome(); }

 private:
  /// The index of the first sample before which a further step is due.
  [[nodiscard]] double next_step_due();

  std::size_t spins_;  // Of the model.
  Run& run_;
  SampleTargets targets_;
  std::unique_ptr<Contest> contest_;
  std::uint64_t next_ = 0;  // The index of the next sample.
};

}  // namespace spinbound
