#include "engines/sweep/certificate.hpp"

#include "base/numeric/functions.hpp"
#include "engines/sweep/tuning.hpp"

namespace spinbound {
namespace {

/// In the work that it was given. No forecast covers what is done ahead of the envelope.
constexpr double kLongestStepAhead = 32;

/// At least exp(log_scale - log_unit) times `factor`, which is not negative.
double in_units(Sum log_scale, double log_unit, double factor) {
  log_scale.add(-log_unit);
  return up(exp(log_scale.bounds()).hi * factor);
}

}  // namespace

double Certificate::most_share(const Sum& log_scale, double weight) const {
  const double rounded = up(in_units(log_scale, log_estimate, std::max(weight, 0.0)) + error);
  return up(rounded * exp(Interval::exactly(2 * slack)).hi);
}

ProbabilityBound Certificate::bound_for(const Sum& log_scale) const {
  if (!(least_share > 0)) return {};
  const double per_z = up(exp(Interval::exactly(2 * slack)).hi / least_share);
  return {in_units(log_scale, log_estimate, per_z), up(error * per_z)};
}

CertificatePass::CertificatePass(const Layers& layers, const PlainPasses& plain,
                                 const Envelope& envelope, const ProofRequest& request, Run& run)
    : layers_(layers),
      plain_(plain),
      envelope_(envelope),
      request_(request),
      tuning_(run.tuning<SweepTuning>()),
      stepper_(layers, plain.beta(), request.bytes, Crew(run.threads(), run), run),
      way_(opposite(envelope.way())),
      messages_(layers.size()),
      first_(layers.steps_to(0, way_)),
      layer_(first_) {}

void CertificatePass::start_from(std::uint32_t layer, Message message) {
  assert(layer_ == first_);
  first_ = layer_ = layer;
  messages_[layer] = std::move(message);
}

Ending CertificatePass::step() {
  const Ending ending = take_step(false, kInfinity);
  return ending == Ending::kReached && !is_finished() ? Ending::kOverBudget : ending;
}

Ending CertificatePass::advance(double work, std::uint32_t enveloped) {
  for (const double end = stepper_.work() + work; !is_finished();) {
    if (stepper_.work() > end) return Ending::kOverBudget;
    if (const Ending ending = take_step(layer_ + 1 < enveloped, kLongestStepAhead * work);
        ending != Ending::kReached)
      return ending;
  }
  return Ending::kReached;
}

Ending CertificatePass::take_step(bool is_ahead, double most_work) {
  assert(!is_ahead || last_ahead_ == layer_);
  const std::uint32_t to = next_layer(layer_, way_);
  const Message& above = is_ahead ? plain_.backward().messages[to] : envelope_.messages[to];
  stepper_.start(layer_, to, messages_[layer_], layers_.dual(to, plain_.beta(), above.gauge));
  if (is_ahead && stepper_.checked_work() > most_work) return Ending::kOverBudget;
  if (!stepper_.apply()) return stepper_.failure();
  const double exposure = stepper_.log_norm() + above.log_scale.value();
  const double leverage = exposure > plain_.log_z() ? std::exp(exposure - plain_.log_z()) : 1;
  const double tolerance = std::clamp(request_.aim / (layers_.size() * leverage),
                                      tuning_.finest_tolerance, tuning_.coarsest_tolerance);
  std::optional<Message> message = stepper_.compress({tolerance, request_.max_bond, true});
  if (!message) return stepper_.failure();

  if (request_.use != Use::kEvents) {
    messages_[layer_].chain = Chain();
  } else if (!stepper_.make_room_for(*message)) {
    return Ending::kOutOfMemory;
  }
  layer_ = to;
  messages_[to] = std::move(*message);
  if (is_ahead) last_ahead_ = layer_;
  return Ending::kReached;
}

Certificate CertificatePass::conclude() const {
  assert(is_finished());
  Certificate certificate;
  const Message& last = messages_[layer_];
  certificate.log_estimate = last.log_scale.value();
  for (std::uint32_t layer = first_; layer != layer_;) {
    layer = next_layer(layer, way_);
    const Message& own = messages_[layer];
    const Message& message = envelope_.messages[layer];
    const bool was_ahead = layer > 0 && layer <= last_ahead_;
    const NormBound above =
        was_ahead ? envelope_.plain_norms[layer] : NormBound{message.log_scale, message.norm};
    certificate.was_hasty |= was_ahead && message.gauge != plain_.backward().messages[layer].gauge;
    Sum log_scale = own.log_scale;
    log_scale += above.log_scale;
    certificate.error = up(certificate.error + in_units(log_scale, certificate.log_estimate,
                                                        up(own.error * above.norm)));
  }
  // The factor also covers the step that an EventWeigher takes again, with weights of its own.
  certificate.slack = 8 * (last.slack + envelope_.slack) + 2 * last.log_scale.error();
  // The envelope is that of its own rounded weights.
  certificate.error = up(certificate.error * exp(Interval::exactly(certificate.slack)).hi);

  certificate.least_share = down(1 - certificate.error);

  const Interval ratio = Interval::around(1, certificate.error);
  Interval log_ratio{-kInfinity, log(Interval::exactly(ratio.hi)).hi};
  if (ratio.lo > 0) log_ratio = log(ratio);
  if (ratio.hi < kInfinity) {
    certificate.log_z =
        (Interval::exactly(certificate.log_estimate) + log_ratio).widened(certificate.slack);
  }
  if (envelope_.is_whole) {
    certificate.excess = envelope_.log_upper() - certificate.log_estimate;
    certificate.log_z = intersect_proofs(certificate.log_z, {-kInfinity, envelope_.log_upper()});
  }
  return certificate;
}

}  // namespace spinbound
