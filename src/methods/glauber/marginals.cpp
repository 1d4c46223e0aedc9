// Marginals from samples of the whole distribution or, once a cutset has solved most of it, from
// samples of the rest alone, of which far fewer are needed. Under `auto`, each way has half of
// the risk.
#include "methods/glauber/estimator.hpp"
#include "methods/glauber/method.hpp"

namespace spinbound {
namespace {

class SampledMarginals : public Solver {
 public:
  SampledMarginals(MarginalTargets& targets, Run& run)
      : targets_(targets),
        run_(run),
        risk_((1 - run.confidence().level) / (run.is_automatic() ? 2 : 1)),
        whole_(nullptr, risk_, targets, run) {}

  [[nodiscard]] std::optional<Forecast> forecast() const override {
    if (has_new_mixture()) return Forecast{"taking up a cutset", 0, kInfinity, 0};
    return flips_are_next() ? flips_->forecast() : whole_.forecast();
  }

  void advance(double budget) override {
    if (has_new_mixture()) {
      flips_ = std::make_unique<Estimator>(targets_.mixture, risk_, targets_, run_);
    } else {
      (flips_are_next() ? *flips_ : whole_).advance(budget);
    }
  }

  [[nodiscard]] Ending ending() const override { return whole_.ending(); }

 private:
  /// One whose samples could meet the goal, while the risk for such samples is still unspent.
  [[nodiscard]] bool has_new_mixture() const {
    const std::shared_ptr<const Mixture>& mixture = targets_.mixture;
    if (!mixture || (flips_ && (flips_->has_begun() || flips_->mixture() == mixture))) return false;
    return mixture->unknown() < 0.8 * targets_.goal() && mixture->sampled > 0 &&
           mixture->sampled < 0.7;
  }

  [[nodiscard]] bool flips_are_next() const {
    const std::optional<Forecast> flips = flips_ ? flips_->forecast() : std::nullopt;
    const std::optional<Forecast> whole = whole_.forecast();
    return flips && (!whole || flips->work_to_goal < whole->work_to_goal);
  }

  MarginalTargets& targets_;
  Run& run_;
  double risk_;                       // Of each way.
  Estimator whole_;                   // Samples the whole distribution.
  std::unique_ptr<Estimator> flips_;  // Samples the part where a pin is flipped; may be null.
};

}  // namespace

std::unique_ptr<Solver> sampled_marginals(MarginalTargets& targets, Run& run) {
  if (run.is_automatic() && !run.options().confidence) return nullptr;
  return std::make_unique<SampledMarginals>(targets, run);
}

}  // namespace spinbound
