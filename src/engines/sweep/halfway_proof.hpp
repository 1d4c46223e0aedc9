// A proof from two envelopes, which start from opposite ends on a thread each, and meet.
//
// Let L and R be the true messages on the two sides of a middle layer, F and U the envelopes there,
// and <L, R> = Z their product across it. As F - L and U - R are nowhere negative,
//
//     <F, R> + <L, U> - <F, U>  <=  Z  <=  the lesser of <F, R> and <L, U>.
//
// <F, R> is a certificate that starts from F, and goes through the layers of the other envelope. It
// bounds the weights of their spins too. So does <L, U>, in the other half. The width of ln Z is
// about the lesser of the two excesses, and that of a marginal their sum.
#pragma once

#include "engines/sweep/chances.hpp"

namespace spinbound {

class HalfwayProof {
 public:
  /// With the two that are empty.
  static constexpr std::uint32_t kLeastLayers = 3;

  /// The request is for each envelope. The layers and the plain passes must outlive this object.
  HalfwayProof(const Layers& layers, const PlainPasses& plain, const ProofRequest& request,
               Run& run);

  /// As EnvelopePass::advance(), for both together.
  Ending advance(double work);
  [[nodiscard]] double work_left() const;
  [[nodiscard]] bool has_met() const { return !passes_[0]; }
  /// Of what it keeps then.
  [[nodiscard]] double bytes() const;

  /// Once they have met; it can be called again. The request is for each certificate.
  /// For Use::kEvents it fills in the `chances`, which must want no edges.
  Ending certify(const ProofRequest& request, Chances* chances = nullptr);

  // After that.
  /// It can bound no weight.
  [[nodiscard]] const Certificate& certificate() const { return certificate_; }
  /// About the width of ln Z that the finest certificates would give.
  [[nodiscard]] double least_width() const { return least_width_; }

 private:
  /// What the certificate from F, or from U, has found.
  struct Half {
    Ending ending = Ending::kReached;
    Certificate certificate;
    Message middle;  // Its message on that layer, if it is from F.
  };

  /// Each pass goes on for about `work`, and at most to its `last` layer. Returns a failure, or
  /// else kReached.
  Ending advance_both(double work, std::array<std::uint32_t, 2> last);
  /// Those of both passes, until only one layer lies between them.
  [[nodiscard]] std::uint32_t steps_left() const;
  /// Keeps F and U, and takes each pass to the middle layer for its norm there.
  Ending meet();
  Half certify_half(std::size_t half, const ProofRequest& request, Chances* chances, int worker);

  const Layers& layers_;
  const PlainPasses& plain_;
  Run& run_;
  std::uint32_t middle_ = 0;  // Once they have met.

  // Each of these is for the first half, and for the second.
  std::array<std::optional<EnvelopePass>, 2> passes_;  // Until they have met. Then they leave...
  std::array<Envelope, 2> envelopes_;                  // ...their messages...
  std::array<Message, 2> ends_;                        // ...and F and U, with their chains.

  Certificate certificate_;
  double least_width_ = kInfinity;  // See least_width().
};

}  // namespace spinbound
