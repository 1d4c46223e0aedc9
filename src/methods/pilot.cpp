#include "methods/pilot.hpp"

namespace spinbound {
namespace {

/// Against a pilot finishing when its work is doubled, if it is nearly done...
constexpr double kLeastPilotOdds = 3;
/// ...and if it has got nowhere.
constexpr double kMostPilotOdds = 24;
/// A pilot has one thread, so its work counts this many times.
constexpr double kSerial = 2;

class Pilot : public Solver {
 public:
  Pilot(PilotRequest request, SampleTargets& targets, Run& run)
      : request_(std::move(request)), targets_(targets), run_(run), odds_(kLeastPilotOdds) {}

  [[nodiscard]] Forecasts forecast() const override {
    // A pilot that has taken half as long as a rival's draws cannot promise much quicker ones.
    const double at_least = std::max(spent_ / kSerial, request_.least_work);
    if (finished_ || 2 * at_least >= targets_.work_per_draw()) return {};
    return {{"drawing a pilot", next_work(), kInfinity, kInfinity, odds_}};
  }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    if (!sampler_) sampler_ = request_.make();
    std::optional<double> work_per_draw = request_.least_work;
    if (request_.needs_pilot && !sampler_->is_too_coarse()) {
      const double serial = kSerial;
      const double before = run_.work();
      work_per_draw = sampler_->continue_pilot(next_work() / serial);
      run_.count((serial - 1) * (run_.work() - before));
      spent_ += next_work();
    }
    odds_ = std::min(kLeastPilotOdds / sampler_->pilot_progress(), kMostPilotOdds);
    finished_ = work_per_draw.has_value();
    if (work_per_draw && !sampler_->is_too_coarse()) {
      targets_.offer(std::move(sampler_), *work_per_draw);
    }
  }

  [[nodiscard]] Ending ending() const override { return Ending::kRounding; }

 private:
  [[nodiscard]] double next_work() const {
    return std::max(spent_, kFirstPilot * request_.least_work);
  }

  PilotRequest request_;
  SampleTargets& targets_;
  Run& run_;
  double odds_;                              // Against the next step being the last.
  std::unique_ptr<PilotedSampler> sampler_;  // From the first step until it is offered.
  double spent_ = 0;                         // The work that the pilot has been given.
  bool finished_ = false;                    // It was offered, or can draw nothing.
};

}  // namespace

std::unique_ptr<Solver> try_by_pilot(PilotRequest request, SampleTargets& targets) {
  return std::make_unique<Pilot>(std::move(request), targets, targets.run());
}

}  // namespace spinbound
