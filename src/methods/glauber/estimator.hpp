// Bounds on marginals from one source of exact samples, which all hold at once but for the risk
// that it takes when it begins.
//
// The questions and the sample sizes are fixed before the first real sample, and the risk is shared
// among all of them. So it does not matter what else decides whether a further step is taken.
#pragma once

#include "base/numeric/confidence.hpp"
#include "methods/scheduler.hpp"

namespace spinbound {

class Estimator : public Solver {
 public:
  /// With a `mixture`, only its sampled part is sampled; otherwise the whole distribution is.
  Estimator(std::shared_ptr<const Mixture> mixture, MarginalTargets& targets, Scheduler& scheduler);

  [[nodiscard]] Forecasts forecast() const override;
  void advance(std::string_view step, double budget) override;
  [[nodiscard]] Ending ending() const override { return ending_; }

  /// Whether it has drawn real samples, and so spent its risk.
  [[nodiscard]] bool has_begun() const { return checkpoints_.has_value(); }
  [[nodiscard]] const std::shared_ptr<const Mixture>& mixture() const { return mixture_; }

 private:
  /// Those that it has, or would have if it began now.
  [[nodiscard]] Checkpoints checkpoints() const;
  /// The part of a width that samples do not change, and the factor on the part that they do.
  [[nodiscard]] double unknown() const { return mixture_ ? mixture_->unknown() : 0; }
  [[nodiscard]] double sampled() const { return mixture_ ? mixture_->sampled : 1; }
  [[nodiscard]] double pilot_work() const;

  void run_pilot();
  void begin();
  void draw_to_checkpoint(Checkpoints& checkpoints);

  /// One question that is being counted.
  struct Count {
    std::uint32_t question;  // In the targets.
    std::uint32_t row;       // In the mixture, if there is one.
    std::uint64_t hits = 0;  // The samples in which its event happened.
  };

  std::shared_ptr<const Mixture> mixture_;
  MarginalTargets& targets_;
  Scheduler& scheduler_;
  Run& run_;
  std::unique_ptr<SampleSource> source_;    // From the first step.
  double piloted_ = 0;                      // The work that its pilots have been given.
  bool ready_ = false;                      // Whether they have found a sampler.
  std::optional<Checkpoints> checkpoints_;  // begin() sets this and the next two.
  std::uint64_t seed_ = 0;
  std::vector<Count> counts_;
  std::uint64_t drawn_ = 0;              // Real samples so far.
  Ending ending_ = Ending::kOverBudget;  // Until no step is left.
};

}  // namespace spinbound
