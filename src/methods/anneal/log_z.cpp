// It offers two steps: a round for the estimate and, under a confidence, runs for bounds.
#include "methods/anneal/annealer.hpp"
#include "methods/anneal/both_ways.hpp"
#include "methods/anneal/method.hpp"

namespace spinbound {
namespace {

class AnnealedLogZ : public Solver {
 public:
  AnnealedLogZ(LogZTargets& targets, Scheduler& scheduler)
      : targets_(targets),
        annealer_(
            targets, [&](const Round& round) { return 2 * round.log_z.error / targets.goal(); },
            kHarmlessRoughness, scheduler) {
    // An estimate meets that goal long before such bounds could.
    if (targets.run().may_take_risks() && !targets.run().is_approximate())
      both_ways_.emplace(targets, scheduler);
  }

  [[nodiscard]] Forecasts forecast() const override {
    Forecasts steps = annealer_.forecast();
    if (both_ways_) std::ranges::copy(both_ways_->forecast(), std::back_inserter(steps));
    return steps;
  }

  void advance(std::string_view step, double /*budget*/) override {
    if (step != kAnnealingStep) return both_ways_.value().advance(step);
    annealer_.advance();
    if (annealer_.best() == nullptr) return;
    Estimate log_z = annealer_.best()->last().value().log_z;
    log_z.is_settled = annealer_.is_settled();
    targets_.take_estimate(log_z, Origin::kWhole);
  }

  [[nodiscard]] Ending ending() const override { return annealer_.ending(); }
  [[nodiscard]] double bytes_held() const override {
    return annealer_.bytes_held() + (both_ways_ ? both_ways_->bytes_held() : 0);
  }

 private:
  LogZTargets& targets_;
  Annealer annealer_;
  std::optional<BothWays> both_ways_;
};

}  // namespace

std::unique_ptr<Solver> anneal_log_z(LogZTargets& targets, Scheduler& scheduler) {
  return targets.run().may_estimate() ? std::make_unique<AnnealedLogZ>(targets, scheduler)
                                      : nullptr;
}

}  // namespace spinbound
