// Passes that only compress, in both directions at once. They estimate ln Z as any boundary matrix
// product state does, and settle the gauges for the passes that prove. They prove nothing.
#pragma once

#include <array>

#include "engines/sweep/stepper.hpp"

namespace spinbound {

struct PlainRound {
  double beta;
  double tolerance;
  long max_bond;
  /// Flat terms add this share to Z. They keep in view any phase that a small bond would lose in
  /// both directions, and whose gauge would then go wrong unseen.
  double excess = 0;
  double bytes = kInfinity;  ///< For all that it holds.
};

/// One direction.
struct PlainPass {
  std::vector<Message> messages;     ///< For each layer.
  std::vector<double> log_leverage;  ///< Of each of those.
  bool has_chains = false;  ///< Otherwise the other pass has nothing to fit its first gauges to.
};

class PlainPasses {
 public:
  /// The layers must outlive this object.
  PlainPasses(const Layers& layers, Run& run);

  /// One pass each way, on two threads. They meet in the middle, so each fits its gauges to the
  /// newest messages of the other. Unless it returns kReached, the messages are of no use.
  Ending round(const PlainRound& round);

  /// To be called when the order of the layers is reversed.
  void reverse();
  /// A backward envelope needs only their gauges. No guess can be made before the next round.
  void drop_backward_chains();

  /// Of the last round; 0 before the first.
  [[nodiscard]] double beta() const { return beta_; }
  [[nodiscard]] double log_z() const { return log_z_.middle(); }
  /// Between the estimates of ln Z on different layers.
  [[nodiscard]] double disagreement() const { return log_z_.width(); }
  /// Of the messages.
  [[nodiscard]] double bytes() const { return bytes_; }
  /// From the layers before each layer, and from those after it.
  [[nodiscard]] const PlainPass& forward() const { return passes_[0]; }
  [[nodiscard]] const PlainPass& backward() const { return passes_[1]; }
  [[nodiscard]] const PlainPass& pass(Way way) const {
    return way == Way::kForward ? forward() : backward();
  }

 private:
  /// What one direction has seen in this round.
  struct Findings {
    Ending ending = Ending::kReached;
    Interval log_z{kInfinity, -kInfinity};  // In the last half.
    double bytes = 0;                       // Of its new messages.
  };

  /// Steps `first` to `end` - 1, where step 0 leaves the layer at which that direction starts.
  void take_steps(const PlainRound& round, Way way, IndexRange steps, Findings& findings);

  const Layers& layers_;
  Run& run_;
  double beta_ = 0;   // See beta().
  double bytes_ = 0;  // See bytes().
  std::array<PlainPass, 2> passes_;
  Interval log_z_;  // Holds the estimates of all layers.
};

}  // namespace spinbound
