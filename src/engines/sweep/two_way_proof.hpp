// The proof for events, from both ends at once. The envelope and the certificate run towards each
// other, and keep their messages. Once they have crossed, each new message meets one that was kept:
// that layer's events are weighed, and both are dropped. So about half of each pass is ever held.
#pragma once

#include "engines/sweep/chances.hpp"

namespace spinbound {

class TwoWayProof {
 public:
  /// The envelope may be at any layer. It, the layers and the plain passes must outlive this
  /// object. `beat` is the work of each pass between two meetings of the threads.
  TwoWayProof(const Layers& layers, const PlainPasses& plain, EnvelopePass& envelope,
              const ProofRequest& certificate, const WantedChances& wanted, double beat, Run& run);

  /// As EnvelopePass::advance(), with the rest alongside.
  Ending advance(double work);
  /// Does what is left once the envelope is finished.
  Ending finish();

  /// Of the layers: those that are still to be weighed.
  [[nodiscard]] double share_left() const {
    return 1 - static_cast<double>(weighed_.last - weighed_.first) / layers_.size();
  }

  // After finish().
  [[nodiscard]] const Certificate& certificate() const { return certificate_; }
  Chances take_chances() { return std::move(chances_); }

 private:
  /// Moves each pass that can move, and weighs the layers that were ready before.
  Ending take_beat();
  /// Those that have a message from each pass.
  [[nodiscard]] IndexRange ready_layers() const;

  const Layers& layers_;
  EnvelopePass& envelope_;
  double beat_;
  Run& run_;
  CertificatePass forward_;
  Chances chances_;
  IndexRange weighed_{};  // The layers that are done.
  Certificate certificate_;
};

}  // namespace spinbound
