#include "engines/sweep/envelope.hpp"

#include <numeric>

#include "engines/sweep/sampler.hpp"

namespace spinbound {
namespace {

/// The last layer of a span adds up to this many times as much to the excess as the first...
constexpr double kExcessGrowth = 1e5;
/// ...or this many, for marginals.
constexpr double kEventsGrowth = 30;
/// A layer's share of the excess goes with this power of its leverage, which evens out the bonds.
constexpr double kLeveragePower = 0.4;
/// See EnvelopePass::growth_.
constexpr double kLastingGrowth = 4;
/// The flat terms of half an envelope are small, and soon fade. It bears this much more growth
/// before it pays for fitting a gauge.
constexpr double kHalfwayGrowth = 5.5;
/// Where ln of the leverage is this, an envelope takes twice as long.
constexpr double kEasyLeverage = 3.5;

/// Seldom less than the bond of an envelope, for each unit of ln of the leverage.
constexpr double kBondPerLeverage = 6;

/// The bond grows with the logarithm of the leverage, and the work with the cube of the bond.
double difficulty_of(const Layers& layers, const PlainPass& pass, IndexRange range) {
  double total = 0;
  for (const std::uint32_t layer : range) {
    const double bond = pass.log_leverage[layer] / kEasyLeverage;
    total += static_cast<double>(layers[layer].sites.size() + 1) * (1 + bond * bond * bond);
  }
  return total;
}

/// At a high leverage, what fills the bonds is what becomes of earlier flat terms. With shares of
/// the excess that grow along the pass, those fall below the tolerance sooner. Returns each layer's
/// share. Those of the first `steps` add up to 1, and each later one's is of all up to it.
std::vector<double> excess_shares(const Layers& layers, const PlainPass& pass, Way way,
                                  std::uint32_t steps, double most_growth) {
  const std::vector<double>& leverages = pass.log_leverage;
  const double mean = std::accumulate(leverages.begin(), leverages.end(), 1.0) / layers.size();
  const double rate = std::min(2 * mean, std::log(most_growth)) / steps;
  std::vector<double> shares(layers.size());
  double total = 0;
  for (std::uint32_t step = 1; step < layers.size(); ++step) {
    const std::uint32_t layer = layers.steps_to(step, way);
    const double leverage = std::min(leverages[layer], -std::log(kRoundoff));
    total += shares[layer] = std::exp(rate * std::min(step, steps) + kLeveragePower * leverage);
    if (step > steps) shares[layer] /= total;
    for (std::uint32_t earlier = 1; step == steps && earlier <= steps; ++earlier)
      shares[layers.steps_to(earlier, way)] /= total;
  }
  return shares;
}

}  // namespace

double Envelope::bytes() const {
  double total = 0;
  for (const Message& message : messages) total += message.bytes();
  return total;
}

double envelope_difficulty(const Layers& layers, const PlainPass& pass) {
  const PlainPass easy{.log_leverage = std::vector<double>(layers.size())};
  return difficulty_of(layers, pass, {0, layers.size()}) /
         difficulty_of(layers, easy, {0, layers.size()});
}

double envelope_bytes(const Layers& layers, const PlainPass& pass) {
  double entries = 0;
  for (std::uint32_t layer = 0; layer < layers.size(); ++layer) {
    const double bond = 1 + kBondPerLeverage * pass.log_leverage[layer];
    entries += static_cast<double>(layers[layer].sites.size()) * 2 * bond * bond;
  }
  return entries * sizeof(double);
}

EnvelopePass::EnvelopePass(const Layers& layers, const PlainPasses& plain,
                           const ProofRequest& request, Run& run, Span span)
    : layers_(layers),
      plain_(plain),
      request_(request),
      tuning_(run.tuning<SweepTuning>()),
      stepper_(std::in_place, layers, plain.beta(), request.bytes, Crew(run.threads(), run), run),
      envelope_{span, std::vector<Message>(layers.size()), std::vector<NormBound>(layers.size())},
      shares_(excess_shares(layers, plain.pass(envelope_.way()), envelope_.way(),
                            span == Span::kAll ? layers.size() - 1 : layers.size() / 2,
                            request.use == Use::kEvents ? kEventsGrowth : kExcessGrowth)),
      borne_growth_(span == Span::kAll ? 0 : kHalfwayGrowth),
      layer_(layers.steps_to(0, envelope_.way())) {
  start_step();
}

void EnvelopePass::start_step() {
  const std::uint32_t to = next_layer(layer_, envelope_.way());
  stepper_->start(layer_, to, envelope_.messages[layer_],
                  plain_.pass(envelope_.way()).messages[to].gauge);
}

Ending EnvelopePass::advance(double work, std::uint32_t last) {
  if (layer_ == last) return Ending::kReached;
  const double end = stepper_->work() + work;
  do {
    if (const Ending ending = take_step(); ending != Ending::kReached) return ending;
    if (layer_ == 0) {
      envelope_.is_whole = true;
      stepper_.reset();
      return Ending::kReached;
    }
    start_step();
    // One step across a stray edge can cost more than all the others together.
    next_work_ = stepper_->checked_work();
  } while (layer_ != last && stepper_->work() < end && next_work_ < work);
  return layer_ == last ? Ending::kReached : Ending::kOverBudget;
}

void EnvelopePass::drop_chain(std::uint32_t layer) {
  Message& message = envelope_.messages[layer];
  if (stepper_) stepper_->drop_chain(message);
  message.chain = Chain();
}

double EnvelopePass::work_to(std::uint32_t last) const {
  const PlainPass& guide = plain_.pass(envelope_.way());
  const bool is_forward = envelope_.way() == Way::kForward;
  const IndexRange ahead = is_forward ? IndexRange{layer_ + 1, last + 1} : IndexRange{last, layer_};
  const IndexRange behind =
      is_forward ? IndexRange{0, layer_ + 1} : IndexRange{layer_, layers_.size()};
  return std::max(
      work() * difficulty_of(layers_, guide, ahead) / difficulty_of(layers_, guide, behind),
      next_work_);
}

Ending EnvelopePass::take_step() {
  const std::uint32_t to = next_layer(layer_, envelope_.way());
  const LayerTable terms = layers_.terms(to, plain_.beta());
  const FarSide far{layers_[to], terms, plain_.pass(opposite(envelope_.way())).messages[to]};
  const Message& guide = plain_.pass(envelope_.way()).messages[to];
  // The plain pass's gauge is good, unless flat terms have grown where its message is small. Once
  // they have grown far, they stay so.
  const bool tries_guide = request_.use == Use::kEvents || growth_ < kLastingGrowth;
  if (tries_guide) {
    if (!stepper_->apply()) return stepper_->failure();
    growth_ = stepper_->log_norm() - guide.log_scale.value() - std::log1p(excess_) - borne_growth_;
    envelope_.plain_norms[to] = stepper_->norm_bound();
  }
  const bool refits = growth_ > tuning_.refit_above;
  if (refits && !stepper_->apply(&far)) return stepper_->failure();

  const double exposure = stepper_->log_norm() + far.log_exposure(stepper_->gauge());
  const double leverage = exposure > plain_.log_z() ? std::exp(exposure - plain_.log_z()) : 1;
  const double tolerance = std::min(std::max({request_.aim * shares_[to] / leverage,
                                              stepper_->rounding(), tuning_.finest_tolerance}),
                                    tuning_.coarsest_tolerance);
  std::optional<Message> message = stepper_->compress({tolerance, request_.max_bond, true});
  if (!message) return stepper_->failure();

  if (refits) message->slack += envelope_.plain_norms[to].slack;

  double flat = message->error;
  if (request_.use == Use::kSamples) {
    const SamplingMargin margin = sampling_margin(*message, leverage);
    flat = up(flat + margin.margin);
    envelope_.sampling_loss += margin.loss;
  }
  excess_ += flat * leverage;
  if (!(flat <= Message::kMaxFlat && excess_ <= tuning_.runaway)) return Ending::kLoose;
  message->add_flat(flat);

  if (request_.use == Use::kLogZ) {
    envelope_.messages[layer_].chain = Chain();
  } else if (!stepper_->make_room_for(*message)) {
    return Ending::kOutOfMemory;
  }
  envelope_.slack = message->slack;
  layer_ = to;
  envelope_.messages[to] = std::move(*message);
  return Ending::kReached;
}

}  // namespace spinbound
