// Marginals from samples of the whole distribution or, once a cutset has solved most of it, from
// samples of the rest alone, of which far fewer are needed.
#include "methods/glauber/estimator.hpp"
#include "methods/glauber/method.hpp"

namespace spinbound {
namespace {

constexpr std::string_view kTakeUpStep = "taking up a cutset";
constexpr std::string_view kFlipsStep = "sampling flips";

class SampledMarginals : public Solver {
 public:
  SampledMarginals(MarginalTargets& targets, Scheduler& scheduler)
      : targets_(targets), scheduler_(scheduler), whole_(nullptr, targets, scheduler) {}

  [[nodiscard]] Forecasts forecast() const override {
    if (has_new_mixture()) return {{kTakeUpStep, 0, kInfinity, 0}};
    Forecasts steps = whole_.forecast();
    for (Forecast step : flips_ ? flips_->forecast() : Forecasts()) {
      step.step = kFlipsStep;
      steps.push_back(step);
    }
    return steps;
  }

  void advance(std::string_view step, double budget) override {
    if (step == kTakeUpStep) {
      flips_ = std::make_unique<Estimator>(targets_.mixture, targets_, scheduler_);
    } else {
      (step == kFlipsStep ? *flips_ : whole_).advance(step, budget);
    }
  }

  [[nodiscard]] Ending ending() const override { return whole_.ending(); }

 private:
  /// One whose samples could meet the goal, while no risk has been spent on such samples.
  [[nodiscard]] bool has_new_mixture() const {
    const std::shared_ptr<const Mixture>& mixture = targets_.mixture;
    if (!mixture || (flips_ && (flips_->has_begun() || flips_->mixture() == mixture))) return false;
    return mixture->unknown() < 0.8 * targets_.goal() && mixture->sampled > 0 &&
           mixture->sampled < 0.7;
  }

  MarginalTargets& targets_;
  Scheduler& scheduler_;
  Estimator whole_;                   // Samples the whole distribution.
  std::unique_ptr<Estimator> flips_;  // Samples the part where a pin is flipped; may be null.
};

}  // namespace

std::unique_ptr<Solver> glauber_marginals(MarginalTargets& targets, Scheduler& scheduler) {
  const Run& run = targets.run();
  if (run.is_automatic() && !run.may_take_risks()) return nullptr;
  run.require_confidence();
  return std::make_unique<SampledMarginals>(targets, scheduler);
}

}  // namespace spinbound
