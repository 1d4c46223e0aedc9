// Finds a cheap order of elimination. No one rule suits every graph, so it tries several, from the
// quickest to find upward, for as long as the search is cheap next to the elimination.
#pragma once

#include "eliminate/min_degree.hpp"
#include "eliminate/plan.hpp"
#include "runtime/run.hpp"

namespace spinbound {

struct PlanLimits {
  double bytes;
  bool keep_conditionals = false;
  int width = kMaxWidth;
  /// Whether to use the slow rules too.
  bool thorough = true;

  /// The widest table that could be within these limits.
  [[nodiscard]] int max_width() const;
  [[nodiscard]] bool allow(const Plan& plan) const;
};

/// Keeps its memory from one graph to the next.
class Planner {
 public:
  explicit Planner(Run& run) : run_(run) {}

  /// The best plan found within the limits, or null. It lasts until the next call. `hint` is an
  /// order to try among the others.
  const Plan* find(const Graph& graph, const PlanLimits& limits, std::span<const Spin> hint = {});

 private:
  /// Keeps trial_ if its order is the best so far.
  void consider();
  /// Whether a search that costs `work` for each spin could pay for itself.
  bool worth(double work);
  bool starts_too_wide();
  void try_sweeps();
  void try_min_fill();

  Run& run_;
  const Graph* graph_ = nullptr;
  PlanLimits limits_{};
  int max_width_ = 0;
  bool found_ = false;
  Plan best_;
  Plan trial_;
  MinDegree min_degree_;
};

}  // namespace spinbound
