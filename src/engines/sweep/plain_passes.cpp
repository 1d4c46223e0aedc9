#include "engines/sweep/plain_passes.hpp"

namespace spinbound {

PlainPasses::PlainPasses(const Layers& layers, Run& run) : layers_(layers), run_(run) {
  passes_.fill({std::vector<Message>(layers.size()), std::vector<double>(layers.size())});
}

void PlainPasses::reverse() {
  std::swap(passes_[0], passes_[1]);
  for (PlainPass& pass : passes_) {
    std::reverse(pass.messages.begin(), pass.messages.end());
    std::reverse(pass.log_leverage.begin(), pass.log_leverage.end());
  }
}

void PlainPasses::drop_backward_chains() {
  for (Message& message : passes_[1].messages) bytes_ -= std::exchange(message.chain, {}).bytes();
  passes_[1].has_chains = false;
}

void PlainPasses::take_steps(const PlainRound& round, Way way, IndexRange steps,
                             Findings& findings) {
  PlainPass& own = passes_[way == Way::kForward ? 0 : 1];
  const PlainPass& other = pass(opposite(way));
  const bool has_other = other.has_chains || steps.first > 0;
  Stepper stepper(layers_, round.beta, round.bytes / 4, Crew((run_.threads() + 1) / 2, run_), run_);
  findings.log_z = Findings().log_z;
  for (const std::uint32_t step : steps) {
    const std::uint32_t from = layers_.steps_to(step, way);
    const std::uint32_t to = next_layer(from, way);
    const LayerTable terms = layers_.terms(to, round.beta);
    const FarSide far{layers_[to], terms, other.messages[to]};
    // With no gauge yet, a third of the layer's own terms is the best for independent sites.
    LayerTable gauge = beta_ == 0 ? terms : own.messages[to].gauge;
    for (double& entry : gauge) entry *= beta_ == 0 ? 1.0 / 3 : round.beta / beta_;

    stepper.start(from, to, own.messages[from], std::move(gauge));
    std::optional<Message> message;
    if (stepper.apply(has_other ? &far : nullptr)) {
      message = stepper.compress({round.tolerance, round.max_bond, false});
    }
    if (!message) {
      findings.ending = stepper.failure();
      return;
    }
    if (has_other) {
      const double log_z = far.log_z(*message);
      const double exposure = message->log_scale.value() + far.log_exposure(message->gauge);
      findings.log_z = hull(findings.log_z, Interval::exactly(log_z));
      own.log_leverage[to] = exposure > log_z ? exposure - log_z : 0;
      const double flat = round.excess / layers_.size() * std::exp(-own.log_leverage[to]);
      if (flat > 0) message->add_flat(std::min(flat, round.tolerance));
    }
    if ((findings.bytes += message->bytes()) > round.bytes / 4) {
      findings.ending = Ending::kOutOfMemory;
      return;
    }
    own.messages[to] = std::move(*message);
  }
}

Ending PlainPasses::round(const PlainRound& round) {
  // The first halves write the layers up to `middle`, and those beyond it. Each reads the other's
  // messages only where the other does not write.
  const std::uint32_t last = layers_.size() - 1;
  const std::uint32_t middle = last / 2;
  std::array<Findings, 2> findings;
  for (const bool second_half : {false, true}) {
    run_tasks(run_.threads(), 2, [&](std::size_t side, int /*worker*/) {
      const std::uint32_t half = side == 0 ? middle : last - 1 - middle;
      take_steps(round, side == 0 ? Way::kForward : Way::kBackward,
                 second_half ? IndexRange{half, last} : IndexRange{0, half}, findings[side]);
    });
    const Ending ending = std::max(findings[0].ending, findings[1].ending);
    if (ending != Ending::kReached) return ending;
  }
  for (PlainPass& own : passes_) own.has_chains = true;
  beta_ = round.beta;
  bytes_ = findings[0].bytes + findings[1].bytes;
  log_z_ = hull(findings[0].log_z, findings[1].log_z);
  return std::isfinite(log_z_.width()) ? Ending::kReached : Ending::kLoose;
}

}  // namespace spinbound
