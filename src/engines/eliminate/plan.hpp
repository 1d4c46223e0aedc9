// What eliminating the spins in a given order will involve, worked out before any table exists.
//
// Step i sums out spin order[i] and leaves a message: a table over the later spins that it was tied
// to, its scope. The first of those to be eliminated is the step's parent and takes the message in.
// Only a later sibling with the very same scope comes before it: that one carries the message along
// in its own, so that the twenty messages of a bipartite layer never exist at once.
#pragma once

#include <span>
#include <vector>

#include "model/graph.hpp"

namespace spinbound {

/// Of one arc, in building a plan from an order.
inline constexpr double kOrderArcWork = 45;

/// The index of a step, which also names the spin that it eliminates.
using Step = std::uint32_t;

inline constexpr Step kNoStep = kNoSpin;
/// No machine holds a wider table.
inline constexpr int kMaxWidth = 40;
/// In Plan::work, setting a step up counts as reading this many table entries.
inline constexpr double kStepWork = 300;

struct Plan {
  std::vector<Spin> order;
  std::vector<Step> step_of;  ///< The inverse of `order`.
  std::vector<Step> first_child;
  std::vector<Step> next_sibling;
  std::vector<std::uint32_t> scope_start;
  std::vector<Step> scopes;
  int width = 0;       ///< The size of the largest scope.
  double entries = 0;  ///< In all messages together.
  double work = 0;     ///< Table entries read, with an allowance for each step.

  [[nodiscard]] Step size() const { return static_cast<Step>(order.size()); }

  /// Latest step first. Its i-th spin is bit i of the message's index.
  [[nodiscard]] std::span<const Step> scope(Step step) const {
    return {scopes.data() + scope_start[step], scopes.data() + scope_start[step + 1]};
  }

  /// Which spins of the scope of `step` are in `part`, a list in the same order.
  [[nodiscard]] std::uint64_t mask_of(Step step, std::span<const Step> part) const;

  /// False if the message of `child` is only carried along by `step`.
  [[nodiscard]] bool depends_on(Step child, Step step) const { return scope(child).back() == step; }

  /// Fills in the rest from `order`. Gives up, with false, at a scope wider than `max_width`.
  bool build(const Graph& graph, int max_width);

  /// Makes this the plan of `rest`: its graph without the spin v.
  void drop(Spin v, const Graph& rest) {
    std::erase(order, v);
    for (Spin& u : order) u -= u > v ? 1 : 0;
    build(rest, kMaxWidth);
  }

  /// The most memory that the tables take, in bytes.
  [[nodiscard]] double bytes(bool keep_conditionals) const;

 private:
  /// Returns whether the step takes a sibling along.
  bool link_to_parent(Step step);
};

}  // namespace spinbound
