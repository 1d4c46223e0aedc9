// The independent checker for large models: a transfer matrix along a banded Spec, in MPFR.
//
// It adds the spins one at a time. The frontier holds those that were added and still have a
// neighbour to come, and a vector holds a weight for each of the frontier's states. Hubs are added
// first and stay in the frontier, which enumerates their values. No weight is ever subtracted or
// rescaled: a marginal is good to 128 bits however small, and ln Z and pairs to within 1e-37.
#pragma once

#include <cstddef>
#include <vector>

#include "support/real.hpp"
#include "support/spec.hpp"

namespace spinbound::testing {

/// Time and memory grow as spins * 2^(band + hubs).
class TransferMatrix {
 public:
  /// A coupling of spins that are farther apart makes one of them a hub.
  static constexpr int kMaxBand = 6;
  static constexpr int kMaxHubs = 8;

  /// Finds the hubs itself. Throws std::invalid_argument if there are too many, or if the sizes of
  /// the fields and couplings, times beta, add up to over 1e8.
  explicit TransferMatrix(const Spec& spec);

  [[nodiscard]] const Real& log_z() const { return log_z_; }
  /// Without rounding.
  [[nodiscard]] const Real& max_log_weight() const { return max_log_weight_; }
  [[nodiscard]] Real plus(int v) const;
  /// The mean of s_u s_v. An edge costs one step, and any other pair the steps between its spins.
  [[nodiscard]] Real pair(int u, int v) const;

 private:
  using Weights = std::vector<Real>;

  /// The adding of one spin. Bit k of a state is 1 when scope[k] is +1.
  struct Step {
    std::vector<int> scope;         ///< The frontier before the step, and then the new spin.
    std::vector<std::size_t> next;  ///< For each state of the scope, that of the next frontier.
    std::size_t next_states = 1;    ///< How many states the next frontier has.
    Weights factor;  ///< By state of the scope: from the spin's field, pin and earlier neighbours.
    Weights before;  ///< By state of the frontier: the total weight of the earlier steps.
    Weights after;   ///< By state of the next frontier: the total weight of the later steps.

    /// Drops the new spin's value from a state of the scope.
    [[nodiscard]] std::size_t previous(std::size_t state) const { return state % before.size(); }
    /// Carries weights from the frontier to the next one, over the states that `counts`.
    template <class Counts>
    [[nodiscard]] Weights forward(const Weights& weights, const Counts& counts) const;
    /// The weight of the whole model, from `weights` on the frontier, over those states.
    template <class Counts>
    [[nodiscard]] Real total(const Weights& weights, const Counts& counts) const;
  };

  std::vector<int> position_;  ///< For each spin, its step.
  std::vector<Step> steps_;    ///< The hubs, and then the other spins in order.
  Real max_log_weight_;        ///< With the offset.
  Real log_z_;                 ///< With the offset.
};

}  // namespace spinbound::testing
