// The envelope: a pass whose message is at least the true one at every state. It goes backward,
// unless it is one of two that meet halfway.
//
// No entry of a chain changes by more than the 2-norm of the change. So after each compression the
// pass adds that much to every entry, as a *flat term*. A step has no negative weight, and so keeps
// the inequality.
#pragma once

#include "engines/sweep/plain_passes.hpp"
#include "engines/sweep/tuning.hpp"

namespace spinbound {

/// What a sweep is for, and so what it must keep.
enum class Use : std::uint8_t { kLogZ, kEvents, kSamples };

/// The part of the layers that an envelope is meant for.
enum class Span : std::uint8_t { kAll, kFirstHalf, kSecondHalf };

struct Envelope {
  Span span = Span::kAll;
  /// For each layer, with the flat term in the chain. Only Use::kSamples keeps the chains.
  std::vector<Message> messages;
  /// For Use::kEvents, and each layer: of the true message, in the gauge of the plain pass.
  std::vector<NormBound> plain_norms;
  double sampling_loss = 0;  ///< For Use::kSamples: see SamplingMargin.
  double slack = 0;          ///< That of its last message.
  bool is_whole = false;     ///< Whether it has gone backward through all layers.

  [[nodiscard]] Way way() const {
    return span == Span::kFirstHalf ? Way::kForward : Way::kBackward;
  }
  [[nodiscard]] double bytes() const;
  /// At least ln Z, if it is whole.
  [[nodiscard]] double log_upper() const {
    return messages[0].log_scale.bounds().widened(messages[0].slack).hi;
  }
};

/// For an envelope, or for a certificate.
struct ProofRequest {
  Use use;
  double aim;  ///< The share by which the envelope should exceed Z, or the Certificate::error.
  long max_bond;
  double bytes = kInfinity;  ///< For all that it holds.
};

/// The work that an envelope is expected to take in the direction of `pass`, relative to one where
/// every layer has a leverage of 1.
double envelope_difficulty(const Layers& layers, const PlainPass& pass);
/// A cautious forecast for its chains on all layers.
double envelope_bytes(const Layers& layers, const PlainPass& pass);

class EnvelopePass {
 public:
  /// At the beta of the plain passes, which tell each layer its gauge and its tolerance. They and
  /// the layers must outlive this object.
  EnvelopePass(const Layers& layers, const PlainPasses& plain, const ProofRequest& request,
               Run& run, Span span = Span::kAll);

  /// Goes on for about `work`, and at most to layer `last`. Returns kOverBudget if it is not there
  /// yet, and kLoose if the envelope has run far above Z.
  Ending advance(double work, std::uint32_t last = 0);

  /// All that it has counted. This and the next are for a pass that is not finished.
  [[nodiscard]] double work() const { return stepper_->work(); }
  /// A forecast, from the layers so far.
  [[nodiscard]] double work_to(std::uint32_t last) const;
  /// A forecast for the next layer alone.
  [[nodiscard]] double next_work() const { return next_work_; }

  /// The last that has its message.
  [[nodiscard]] std::uint32_t layer() const { return layer_; }
  [[nodiscard]] const Envelope& envelope() const { return envelope_; }
  /// For Use::kEvents, and a layer that it has left behind.
  void drop_chain(std::uint32_t layer);

  /// Once advance() has returned kReached.
  Envelope take() { return std::move(envelope_); }

 private:
  void start_step();
  Ending take_step();

  const Layers& layers_;
  const PlainPasses& plain_;
  ProofRequest request_;
  const SweepTuning& tuning_;
  std::optional<Stepper> stepper_;  // Until the pass is finished.
  Envelope envelope_;
  std::vector<double> shares_;  // Of the excess, that each layer may add.
  double borne_growth_;         // Taken off growth_.
  std::uint32_t layer_;         // See layer().
  double excess_ = 0;           // An estimate, for the layers so far.
  double growth_ = 0;           // ln of its norm over that of the plain pass, when last compared.
  double next_work_ = 0;        // See next_work().
};

}  // namespace spinbound
