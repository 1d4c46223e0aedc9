// Ties spins to their neighbours, or to a value, where the opposite is rare.
#pragma once

#include "engines/sweep/chances.hpp"
#include "model/contract.hpp"

namespace spinbound {

enum class Evidence : std::uint8_t { kBounds, kGuesses };

struct Ties {
  std::vector<Tie> of_spin;
  Spin blocks = 0;  ///< That they name.

  /// The state of the spins when the blocks have `values`; 0 where a block has none.
  [[nodiscard]] State state_at(const State& values) const;
};

/// Ties each spin and edge whose other value has a probability below `rare`.
Ties tie_where_rare(const Graph& graph, const Chances& chances, Evidence evidence, double rare);

}  // namespace spinbound
