// The graph that is left when some spins are tied to their neighbours, or to a value, because the
// opposite is rare.
#pragma once

#include <optional>

#include "engines/sweep/chances.hpp"

namespace spinbound {

class Quotient {
 public:
  enum class Evidence : std::uint8_t { kBounds, kGuesses };

  /// Ties each spin and edge whose other value has a probability below `rare`.
  Quotient(const Graph& graph, const Chances& chances, Evidence evidence, double rare);

  /// The spins that are tied to a value; 0 elsewhere.
  [[nodiscard]] State fixed() const;

  struct Best {
    State state;  ///< Of the whole graph.
    double gap;   ///< No state that keeps the ties weighs more by more than this.
  };
  /// Nothing if the quotient is wider than `width`, or if the run was stopped.
  [[nodiscard]] std::optional<Best> solve(int width, Run& run) const;

 private:
  /// A spin is `sign` times its `leader`.
  struct Tie {
    Spin leader;
    std::int8_t sign;
  };

  /// Follows the ties to the end, and shortens them.
  Tie find(Spin v);
  /// Makes the product of the two spins `sign`, unless that is 0 or they are tied already.
  void tie(Spin u, Spin v, int sign);

  const Graph& graph_;
  Spin plus_;              // One further spin, which is always +1, and so never has a leader.
  std::vector<Tie> ties_;  // For each spin; after the constructor, straight to the last leader.
};

}  // namespace spinbound
