#include "methods/glauber/first_flip.hpp"

#include <cassert>

#include "engines/chain/coupling.hpp"

namespace spinbound {
namespace {

class FirstFlipSource : public SampleSource, public GraphSampler {
 public:
  FirstFlipSource(const Graph& graph, const Mixture& mixture, Run& run)
      : flips_(mixture.flips),
        spins_(graph.size()),
        run_(run),
        chain_(graph, run, kMaxRoundingDistance) {
    double total = 0;
    for (const Mixture::FirstFlip& flip : flips_) ends_.push_back(total += flip.chance);
    assert(total > 0);
  }

  /// The pilot holds no spin. Holding some makes a bounding chain coalesce no later, as a rule.
  Ending prepare(double budget) override {
    work_per_draw_ = chain_.continue_pilot(budget).value_or(kInfinity);
    if (chain_.is_too_coarse()) return Ending::kRounding;
    return work_per_draw_ < kInfinity ? Ending::kReached : Ending::kOverBudget;
  }

  [[nodiscard]] double work_per_draw() const override { return work_per_draw_; }

  Drawn draw(std::uint64_t seed, std::uint64_t count, const SampleSink& take) override {
    // Its own seed makes these samples independent of any from the whole distribution.
    const std::uint64_t own = RandomStream({seed, 0}, Purpose::kFirstFlip, 1).bits();
    const Drawn drawn = draw_in_order(*this, spins_, {own, next_}, count, take, run_);
    next_ += drawn.count;
    return drawn;
  }

  Ending draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) override {
    // From (0, 1], so that a flip of no chance is never picked.
    const double share = 1 - RandomStream(draw, Purpose::kFirstFlip).uniform();
    const auto first = std::ranges::lower_bound(ends_, share * ends_.back()) - ends_.begin();
    State given(state.size(), 0);
    for (const auto& flip : flips_.first(first)) given[flip.spin] = flip.pinned_value;
    given[flips_[first].spin] = static_cast<std::int8_t>(-flips_[first].pinned_value);
    return chain_.draw_given(draw, given, state);
  }

 private:
  std::span<const Mixture::FirstFlip> flips_;
  std::vector<double> ends_;  // The running sums of their chances.
  Spin spins_;                // Of the graph.
  Run& run_;
  CouplingSampler chain_;
  double work_per_draw_ = kInfinity;  // Until the pilot has finished.
  std::uint64_t next_ = 0;            // The index of the next sample.
};

}  // namespace

std::unique_ptr<SampleSource> first_flip_source(const Graph& graph, const Mixture& mixture,
                                                Run& run) {
  return std::make_unique<FirstFlipSource>(graph, mixture, run);
}

}  // namespace spinbound
