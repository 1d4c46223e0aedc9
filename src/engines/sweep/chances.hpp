// The probabilities of all spins and edges, from the messages on both sides of each layer.
#pragma once

#include "engines/sweep/certificate.hpp"

namespace spinbound {

/// Of a spin's being +1, or of the ends of an edge being equal.
struct Chance {
  std::array<double, 2> most{1,
                             1};  ///< At least the probability that it is not so, and that it is.
  double guess = kNoGuess;

  [[nodiscard]] Interval bounds() const { return {std::max(0.0, down(1 - most[0])), most[1]}; }
};

class Chances {
 public:
  /// Only spins that are marked in `wanted`, and their edges, are sure to be filled in. The layers
  /// must outlive this object.
  Chances(const Layers& layers, const State& wanted, Run& run);

  /// Guesses alone.
  void estimate(const PlainPasses& plain);
  /// Bounds and guesses.
  void prove(double beta, const Envelope& envelope, const Certificate& certificate);

  [[nodiscard]] const Chance& of_spin(Spin v) const { return spins_[v]; }
  [[nodiscard]] const Chance& of_edge(Arc arc) const { return arcs_[arc]; }

 private:
  void weigh(double beta, const std::vector<Message>& forward, const std::vector<Message>& backward,
             const Certificate* certificate);

  const Layers& layers_;
  Run& run_;
  std::vector<std::uint32_t> wanted_;  // Layers.
  std::vector<Chance> spins_;
  std::vector<Chance> arcs_;
};

}  // namespace spinbound
