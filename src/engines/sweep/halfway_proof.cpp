#include "engines/sweep/halfway_proof.hpp"

#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

/// Of the forecast work until the passes meet: what they do before their threads do.
constexpr double kBeatShare = 0.5;

/// kReached, unless one has failed.
Ending first_failure(std::array<Ending, 2> endings) {
  for (const Ending ending : endings) {
    if (ending != Ending::kReached && ending != Ending::kOverBudget) return ending;
  }
  return Ending::kReached;
}

/// At most exp(log_value - log_unit).
double least_ratio(double log_value, double log_unit) {
  if (!std::isfinite(log_value)) return 0;
  return exp(Interval::exactly(log_value) - Interval::exactly(log_unit)).lo;
}

/// `both` is at least <F, U> over the estimate of <F, R>.
Interval bound_log_z(const Certificate& from_f, const Certificate& from_u, double both) {
  const double unit = from_f.log_estimate;
  const double least =
      down(down(least_ratio(from_f.log_z.lo, unit) + least_ratio(from_u.log_z.lo, unit)) - both);
  Interval log_z{-kInfinity, std::min(from_f.log_z.hi, from_u.log_z.hi)};
  if (least > 0) log_z.lo = (Interval::exactly(unit) + log(Interval::exactly(least))).lo;
  return log_z;
}

}  // namespace

HalfwayProof::HalfwayProof(const Layers& layers, const PlainPasses& plain,
                           const ProofRequest& request, Run& run)
    : layers_(layers), plain_(plain), run_(run) {
  assert(request.use != Use::kSamples && layers.size() >= kLeastLayers);
  passes_[0].emplace(layers, plain, request, run, Span::kFirstHalf);
  passes_[1].emplace(layers, plain, request, run, Span::kSecondHalf);
}

std::uint32_t HalfwayProof::steps_left() const {
  return passes_[1]->layer() - passes_[0]->layer() - 2;
}

double HalfwayProof::work_left() const {
  // What each would take to go all the way.
  const double forward = passes_[0]->work_to(passes_[1]->layer());
  const double backward = passes_[1]->work_to(passes_[0]->layer());
  return std::max({2 * forward * backward / (forward + backward + 1), passes_[0]->next_work(),
                   passes_[1]->next_work()});
}

double HalfwayProof::bytes() const {
  return envelopes_[0].bytes() + envelopes_[1].bytes() + ends_[0].bytes() + ends_[1].bytes();
}

Ending HalfwayProof::advance_both(double work, std::array<std::uint32_t, 2> last) {
  std::array<Ending, 2> endings{};
  run_tasks(run_.threads(), 2, [&](std::size_t half, int /*worker*/) {
    endings[half] = passes_[half]->advance(work, last[half]);
  });
  return first_failure(endings);
}

Ending HalfwayProof::advance(double work) {
  const auto done = [&] { return passes_[0]->work() + passes_[1]->work(); };
  const double start = done();
  for (std::uint32_t steps = steps_left(); steps > 0; steps = steps_left()) {
    const double forward = passes_[0]->next_work() + 1;
    const double backward = passes_[1]->next_work() + 1;
    const double left = work - (done() - start);
    if (left < work && left < forward + backward) return Ending::kOverBudget;
    // They share out the steps by their present speeds.
    const double share = backward / (forward + backward);
    const auto first = static_cast<std::uint32_t>(std::lround(share * steps));
    const double beat = done() == 0 ? left / layers_.size()
                                    : std::min(left / 2, kBeatShare * share * steps * forward);
    const Ending ending =
        advance_both(beat, {passes_[0]->layer() + first, passes_[1]->layer() - (steps - first)});
    if (ending != Ending::kReached) return ending;
  }
  return meet();
}

Ending HalfwayProof::meet() {
  middle_ = passes_[0]->layer() + 1;
  ends_ = {passes_[0]->envelope().messages[middle_ - 1],
           passes_[1]->envelope().messages[middle_ + 1]};
  if (const Ending ending = advance_both(kInfinity, {middle_, middle_}); ending != Ending::kReached)
    return ending;
  for (const std::size_t half : {0, 1}) {
    envelopes_[half] = passes_[half]->take();
    passes_[half].reset();
  }
  return Ending::kReached;
}

HalfwayProof::Half HalfwayProof::certify_half(std::size_t half, const ProofRequest& request,
                                              Chances* chances, int worker) {
  const Way way = envelopes_[half].way();
  const Envelope& ahead = envelopes_[1 - half];
  CertificatePass pass(layers_, plain_, ahead, request, run_);
  pass.start_from(next_layer(middle_, opposite(way)), ends_[half]);
  Half found;
  while ((found.ending = pass.step()) == Ending::kOverBudget) {
    const std::uint32_t layer = pass.layer();
    if (layer == middle_ && half == 0) found.middle = pass.message(layer);
    if (chances == nullptr || (layer == middle_ && half == 1)) continue;
    [[maybe_unused]] const bool is_weighed =
        chances->weigh_spins(layer, pass.message(layer), ahead.messages[layer], way, worker);
    assert(is_weighed);
    if (layer != middle_) pass.drop_chain(next_layer(layer, opposite(way)));
  }
  if (found.ending == Ending::kReached) found.certificate = pass.conclude();
  return found;
}

Ending HalfwayProof::certify(const ProofRequest& request, Chances* chances) {
  assert(has_met() && (chances != nullptr) == (request.use == Use::kEvents));
  std::array<Half, 2> halves;
  run_tasks(run_.threads(), 2, [&](std::size_t half, int worker) {
    halves[half] = certify_half(half, request, chances, worker);
  });
  if (const Ending ending = first_failure({halves[0].ending, halves[1].ending});
      ending != Ending::kReached)
    return ending;
  Certificate& from_f = halves[0].certificate;
  Certificate& from_u = halves[1].certificate;

  // <F, U> is the weight of any spin's being -1, and of its being +1.
  EventWeigher weigher(layers_, plain_.beta(), true, false, run_);
  if (!weigher.weigh(middle_, halves[0].middle, ends_[1]) || weigher.events().empty())
    return run_.stopped() ? Ending::kStopped : Ending::kLoose;
  const EventWeights& spin = weigher.events().front();
  const double weight = up(up(spin.weight[0] + spin.error) + up(spin.weight[1] + spin.error));
  const double both = from_f.most_share(weigher.log_scale(), weight);

  const Interval log_z = bound_log_z(from_f, from_u, both);
  const double log_both = from_f.log_estimate + std::log(both - from_f.error);
  const double log_estimate = from_f.log_estimate + from_u.log_estimate - log_both;
  least_width_ = log_both - std::max(from_f.log_estimate, from_u.log_estimate);
  certificate_ = {
      .log_estimate = log_z.clamp(std::isfinite(log_estimate) ? log_estimate : from_f.log_estimate),
      .error = from_f.error + from_u.error,
      .excess = log_both - log_estimate,
      .slack = from_f.slack + from_u.slack,
      .log_z = log_z};
  if (chances == nullptr) return Ending::kReached;
  for (Half& half : halves)
    half.certificate.least_share = least_ratio(log_z.lo, half.certificate.log_estimate);
  chances->conclude(from_f, from_u);
  return Ending::kReached;
}

}  // namespace spinbound
