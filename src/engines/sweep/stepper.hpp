// Takes a message from one layer to the next: applies the step, fits the gauge, and compresses.
#pragma once

#include "engines/sweep/compress.hpp"
#include "engines/sweep/gauge_fit.hpp"

namespace spinbound {

/// A function has a 2-norm of at most `norm` times exp(log_scale).
struct NormBound {
  Sum log_scale;
  double norm = 1;
  double slack = 0;  ///< Of the step that gave it: see Message::slack.
};

class Stepper {
 public:
  /// `bytes` is for its own matrices. The layers must outlive this object.
  Stepper(const Layers& layers, double beta, double bytes, const Crew& crew, Run& run)
      : beta_(beta),
        free_(bytes),
        run_(run),
        product_(layers),
        fit_(crew),
        gram_(crew),
        compressor_(crew) {}

  /// Lays out the step from `old`, which must outlive compress().
  void start(std::uint32_t from, std::uint32_t to, const Message& old, LayerTable gauge);
  /// A forecast for apply() with no fit, and a checked compress(). 0 if they would fail at once.
  [[nodiscard]] double checked_work() const;
  /// Applies that step. With the `far` side of layer `to`, the gauge is improved first, and a step
  /// that has been applied without may be applied again. False if it failed.
  bool apply(const FarSide* far = nullptr);

  [[nodiscard]] const LayerTable& gauge() const { return product_.gauge; }
  /// ln of the 2-norm of the product, its scale included.
  [[nodiscard]] double log_norm() const;
  /// The same, as a proof.
  [[nodiscard]] NormBound norm_bound() const;
  /// About what rounding adds to the relative error of its compression, whatever the tolerance.
  [[nodiscard]] double rounding() const;

  /// Nothing if it failed.
  std::optional<Message> compress(const Truncation& truncation);

  /// Gives up some of its memory, for a message that is kept. False if what is left is less than it
  /// has already taken.
  bool make_room_for(const Message& message) { return (free_ -= message.bytes()) >= 0; }
  /// Frees the chain of such a message, and takes its room back.
  void drop_chain(Message& message) { free_ += std::exchange(message.chain, {}).bytes(); }

  /// Why one of those failed.
  [[nodiscard]] Ending failure() const;
  /// All that it has counted.
  [[nodiscard]] double work() const { return work_; }

 private:
  /// Finds the norms right of each cut, and fits the gauge on the way if that is asked for.
  bool pass_from_right(bool fits);
  /// Raises what one use has `taken` to `bytes`. False if too little is free for that.
  bool take(double& taken, double bytes);
  /// Counts so many times the work of a pass of Gram matrices.
  void count(double passes);

  double beta_;
  double free_;           // In bytes. What the next three have taken is kept from step to step.
  double cut_bytes_ = 0;  // The most that the matrices of one cut have taken...
  double fit_bytes_ = 0;  // ...that a fit has...
  double compression_bytes_ = 0;  // ...and that a compression has.
  Run& run_;
  Product product_;
  bool is_laid_out_ = false;  // Whether start() succeeded.
  double old_slack_ = 0;      // Of the message that the product was made from.
  bool too_wide_ = false;     // Whether the last product did not fit.
  double work_ = 0;           // See work().
  GaugeFit fit_;
  Gram gram_;
  std::vector<ChannelNorms> right_;  // For each cut of the product; any further ones are spare.
  Compressor compressor_;
};

}  // namespace spinbound
