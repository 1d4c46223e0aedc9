// A forward pass that only compresses, and an envelope that bounds what that does to Z.
//
// Swapping the exact steps for the compressed ones, one at a time, moves Z by the inner product of
// each change with the true backward message. That lies between 0 and the envelope, so by
// Cauchy-Schwarz the sum is at most that of the changes' 2-norms times the envelope's. The forward
// pass takes the envelope's gauges, inverted, so that both norms are at hand. Where it is ahead of
// the envelope it takes those of the plain pass, in which the envelope has a norm too.
#pragma once

#include "engines/sweep/envelope.hpp"

namespace spinbound {

/// Turns a bound on the weight of an event, between a forward message and the envelope, into one on
/// its probability.
struct ProbabilityBound {
  double per_weight = 0;
  double at_zero = 1;

  [[nodiscard]] double operator()(double weight) const {
    const double most = up(up(per_weight * std::max(weight, 0.0)) + at_zero);
    return most < 1 ? most : 1;
  }
};

struct Certificate {
  double log_estimate = 0;  ///< ln Z', where Z' is what the pass gives for Z.
  double error = 0;         ///< At least |Z - Z'| / Z', with Z of the rounded weights.
  double least_share = 0;   ///< Z is at least Z' times this, but for the slack.
  double excess = 0;        ///< About ln of what the envelope gives for Z, over Z'.
  double slack = 0;         ///< What rounded weights and scales can do to the ln of any weight.
  Interval log_z = kAnyNumber;
  bool was_hasty = false;  ///< Whether it went ahead in a gauge that the envelope then improved.

  /// At least that weight, which is in units of exp(log_scale), with `error` added, over Z'.
  [[nodiscard]] double most_share(const Sum& log_scale, double weight) const;
  /// For weights in units of exp(log_scale).
  [[nodiscard]] ProbabilityBound bound_for(const Sum& log_scale) const;
};

class CertificatePass {
 public:
  /// It goes against the envelope, which may be unfinished. The first three arguments must outlive
  /// this object.
  CertificatePass(const Layers& layers, const PlainPasses& plain, const Envelope& envelope,
                  const ProofRequest& request, Run& run);
  /// Starts from a message on `layer`, which is nowhere negative. Z is then that of the model with
  /// this message in place of all that comes before it.
  void start_from(std::uint32_t layer, Message message);

  /// Goes on for about `work`, and returns kOverBudget if there is more to do. It reads the
  /// envelope's messages only from layer `enveloped` on, so the others may be written meanwhile.
  Ending advance(double work = kInfinity, std::uint32_t enveloped = 0);
  /// Takes one step, to a layer that the envelope has passed. It returns as advance() does.
  Ending step();

  /// The last that has its message.
  [[nodiscard]] std::uint32_t layer() const { return layer_; }
  [[nodiscard]] const Message& message(std::uint32_t layer) const { return messages_[layer]; }
  /// For Use::kEvents, and a layer that it has left behind. No other use keeps the chains.
  void drop_chain(std::uint32_t layer) { stepper_.drop_chain(messages_[layer]); }

  /// Once both passes are finished.
  [[nodiscard]] Certificate conclude() const;

 private:
  [[nodiscard]] bool is_finished() const {
    return layers_.steps_to(layer_, way_) + 1 == layers_.size();
  }
  /// A step ahead of the envelope waits if it would take more than `most_work`.
  Ending take_step(bool is_ahead, double most_work);

  const Layers& layers_;
  const PlainPasses& plain_;
  const Envelope& envelope_;
  ProofRequest request_;
  const SweepTuning& tuning_;
  Stepper stepper_;
  Way way_;
  std::vector<Message> messages_;  // For each layer.
  std::uint32_t first_;            // The layer that it started from.
  std::uint32_t layer_;            // See layer().
  std::uint32_t last_ahead_ = 0;   // Up to this layer, it was ahead of the envelope; or 0.
};

}  // namespace spinbound
