// The probabilities of all spins and edges, from the messages on both sides of each layer.
#pragma once

#include "engines/sweep/certificate.hpp"
#include "engines/sweep/spin_weigher.hpp"

namespace spinbound {

/// Of a spin's being +1, or of the ends of an edge being equal.
struct Chance {
  std::array<double, 2> most{1,
                             1};  ///< At least the probability that it is not so, and that it is.
  double guess = kNoGuess;

  [[nodiscard]] Interval bounds() const { return {std::max(0.0, down(1 - most[0])), most[1]}; }
};

/// The chances that are sure to be filled in.
struct WantedChances {
  State spins;        ///< Not 0 for those that are wanted...
  bool edges = true;  ///< ...and whether their edges are.
};

/// It gathers the weights of each layer's events, which at the end become chances.
class Chances {
 public:
  /// Each holds the matrices of one step, and the memory limit allows for this many.
  static constexpr int kMostWeighers = 4;

  /// Only if it is `checked` can it give bounds. The layers must outlive this object.
  Chances(const Layers& layers, double beta, const WantedChances& wanted, bool checked, Run& run);
  /// Guesses alone.
  Chances(const Layers& layers, const PlainPasses& plain, const WantedChances& wanted, Run& run);

  /// The most that its weights and chances take.
  static double bytes(const Graph& graph, const WantedChances& wanted);

  [[nodiscard]] int weighers() const { return std::min(run_.threads(), kMostWeighers); }
  /// `forward` is on that layer, and `backward` on the next. Different workers, below weighers(),
  /// may do this at once.
  void weigh(std::uint32_t layer, const Message& forward, const Message& backward, int worker);
  /// The same in far less time, from the messages of a certificate that goes in that way and of its
  /// envelope, both on that layer. False if that will not do, as when edges are wanted.
  bool weigh_spins(std::uint32_t layer, const Message& certificate, const Message& envelope,
                   Way way, int worker);
  /// After all layers, with the certificates of their messages for each way.
  void conclude(const Certificate& forward, const Certificate& backward = {});

  // After that.
  [[nodiscard]] const Chance& of_spin(Spin v) const { return spins_[v]; }
  [[nodiscard]] const Chance& of_edge(Arc arc) const { return arcs_[arc]; }

 private:
  struct LayerEvents {
    bool is_wanted = false;
    Way way = Way::kForward;  // Of its certificate.
    Sum log_scale;            // Of the weights.
    std::vector<EventWeights> events;
  };

  const Layers& layers_;
  double beta_;
  bool wants_edges_;
  bool checked_;
  Run& run_;
  PerWorker<EventWeigher> weighers_;
  PerWorker<SpinWeigher> spin_weighers_;
  std::vector<LayerEvents> weighed_;  // For each layer.
  std::vector<Chance> spins_;
  std::vector<Chance> arcs_;  // Empty unless edges are wanted.
};

}  // namespace spinbound
