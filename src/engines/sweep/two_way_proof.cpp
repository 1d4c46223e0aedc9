#include "engines/sweep/two_way_proof.hpp"

namespace spinbound {

TwoWayProof::TwoWayProof(const Layers& layers, const PlainPasses& plain, EnvelopePass& envelope,
                         const ProofRequest& certificate, const WantedChances& wanted, double beat,
                         Run& run)
    : layers_(layers),
      envelope_(envelope),
      beat_(beat),
      run_(run),
      forward_(layers, plain, envelope.envelope(), certificate, run),
      chances_(layers, plain.beta(), wanted, true, run) {}

IndexRange TwoWayProof::ready_layers() const {
  const std::uint32_t first = envelope_.layer();
  const std::uint32_t end = std::min(forward_.layer() + 1, layers_.size() - 1);
  return first < end ? IndexRange{first, end} : IndexRange{};
}

Ending TwoWayProof::take_beat() {
  const std::uint32_t enveloped = envelope_.layer();
  const IndexRange ready = ready_layers();
  std::vector<std::uint32_t> due;
  for (const std::uint32_t layer : ready) {
    if (layer < weighed_.first || layer >= weighed_.last) due.push_back(layer);
  }

  std::array endings{Ending::kReached, Ending::kReached};
  run_tasks(chances_.weighers(), due.size() + 2, [&](std::size_t task, int worker) {
    if (task == 0 && enveloped > 0) endings[0] = envelope_.advance(beat_);
    if (task == 1) endings[1] = forward_.advance(beat_, enveloped);
    if (task < 2) return;
    const std::uint32_t layer = due[task - 2];
    const Message& forward = forward_.message(layer);
    const std::vector<Message>& backward = envelope_.envelope().messages;
    if (!chances_.weigh_spins(layer, forward, backward[layer], Way::kForward, worker))
      chances_.weigh(layer, forward, backward[layer + 1], worker);
  });
  if (run_.stopped()) return Ending::kStopped;
  for (const Ending ending : endings) {
    if (ending != Ending::kReached && ending != Ending::kOverBudget) return ending;
  }

  weighed_ = ready;
  for (const std::uint32_t layer : weighed_) {
    if (layer < forward_.layer()) forward_.drop_chain(layer);
    if (layer > weighed_.first) envelope_.drop_chain(layer);
  }
  return Ending::kReached;
}

Ending TwoWayProof::advance(double work) {
  const double end = run_.work() + work;
  do {
    if (const Ending ending = take_beat(); ending != Ending::kReached) return ending;
    if (envelope_.layer() == 0) return Ending::kReached;
  } while (run_.work() < end && envelope_.next_work() < work);
  return Ending::kOverBudget;
}

Ending TwoWayProof::finish() {
  assert(envelope_.layer() == 0);
  while (forward_.layer() + 1 < layers_.size() || weighed_.last < layers_.size() - 1 ||
         weighed_.first > 0) {
    if (const Ending ending = take_beat(); ending != Ending::kReached) return ending;
  }
  certificate_ = forward_.conclude();
  chances_.conclude(certificate_);
  return Ending::kReached;
}

}  // namespace spinbound
