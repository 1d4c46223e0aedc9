// Each round counts, in the replicas that have reached the end, all that is still in question.
#include "methods/anneal/annealer.hpp"
#include "methods/anneal/method.hpp"

namespace spinbound {
namespace {

class AnnealedMarginals : public Solver {
 public:
  AnnealedMarginals(MarginalTargets& targets, Scheduler& scheduler)
      : targets_(targets),
        annealer_(
            targets, [](const Round& round) { return round.shortfall; }, targets.goal() / 4,
            scheduler) {}

  [[nodiscard]] Forecasts forecast() const override { return annealer_.forecast(); }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    if (asked_.empty()) ask();
    annealer_.advance();
    if (annealer_.best() == nullptr) return;
    const std::vector<Estimate>& chances = annealer_.best()->last().value().chances;
    const bool is_settled = annealer_.is_settled();
    for (std::size_t i = 0; i < asked_.size(); ++i)
      targets_.take_estimate(asked_[i], {chances[i].value, chances[i].error, is_settled},
                             Origin::kWhole);
    targets_.review_estimates();
  }

  [[nodiscard]] Ending ending() const override { return annealer_.ending(); }
  [[nodiscard]] double bytes_held() const override { return annealer_.bytes_held(); }

 private:
  void ask() {
    asked_.assign(targets_.open().begin(), targets_.open().end());
    std::vector<Question> questions;
    questions.reserve(asked_.size());
    for (const std::uint32_t i : asked_) questions.push_back(targets_.questions()[i]);
    annealer_.ask(std::move(questions));
  }

  MarginalTargets& targets_;
  std::vector<std::uint32_t> asked_;  // The questions that were open at the first step.
  Annealer annealer_;
};

}  // namespace

std::unique_ptr<Solver> anneal_marginals(MarginalTargets& targets, Scheduler& scheduler) {
  return targets.run().may_estimate() ? std::make_unique<AnnealedMarginals>(targets, scheduler)
                                      : nullptr;
}

}  // namespace spinbound
