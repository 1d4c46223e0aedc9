// Finds a cheap order of elimination. No one rule suits every graph, so it tries several, from the
// quickest to find upward, for as long as the search is cheap next to the elimination.
#pragma once

#include "base/runtime/run.hpp"
#include "engines/eliminate/min_degree.hpp"
#include "engines/eliminate/plan.hpp"
#include "engines/eliminate/tuning.hpp"

namespace spinbound {

/// The rules for an order, from the quickest. Each includes those before it.
enum class Rules : std::uint8_t { kMinDegree, kFronts, kMinFill };

struct PlanLimits {
  double bytes;                    ///< For the tables.
  bool keep_conditionals = false;  ///< Whether those must fit too.
  int width = kMaxWidth;           ///< Of the widest table.
  Rules rules = Rules::kMinFill;   ///< The slowest that may be tried.

  /// The widest table that could be within these limits.
  [[nodiscard]] int max_width() const;
  [[nodiscard]] bool allow(const Plan& plan) const;
};

/// Keeps its memory from one graph to the next.
class Planner {
 public:
  explicit Planner(Run& run) : run_(run), tuning_(run.tuning<TableTuning>()), min_degree_(run) {}

  /// The best plan found within the limits, or null. It lasts until the next call. `hint` is an
  /// order to try among the others.
  const Plan* find(const Graph& graph, const PlanLimits& limits, std::span<const Spin> hint = {});

  /// Whether minimum fill could improve on the last call enough to be worth its time.
  [[nodiscard]] bool min_fill_may_help() const;

 private:
  /// Keeps candidate_ if its order is the best so far.
  void consider();
  /// Whether a search that costs `work` for each spin could pay for itself.
  [[nodiscard]] bool could_pay(double work) const;
  /// The same, unless the run is stopped.
  bool worth(double work);
  bool starts_too_wide();
  void try_fronts();
  void try_min_fill();

  Run& run_;
  const TableTuning& tuning_;
  const Graph* graph_ = nullptr;  // Of the last call...
  PlanLimits limits_{};           // ...and its limits.
  int max_width_ = 0;             // What those allow.
  bool near_ = false;             // Whether minimum degree came near enough to that table width.
  bool found_ = false;            // Whether best_ is a plan for this graph.
  Plan best_;
  Plan candidate_;  // The order that is being tried.
  MinDegree min_degree_;
};

}  // namespace spinbound
