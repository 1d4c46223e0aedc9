// Wide regions of weak fields, in a graph that is otherwise strong. No walk gets through one, and
// no table holds it. So a cutset pins a *shore* around each, at a distance that shields the pins,
// and the scheduler solves the cluster within.
#pragma once

#include <optional>

#include "base/runtime/run.hpp"
#include "methods/scheduler.hpp"
#include "model/clusters.hpp"

namespace spinbound {

/// The forecast for solving an island, for each spin.
inline constexpr double kIslandSiteWork = 4e5;

class Islands {
 public:
  /// Finds those that look flat enough to sweep, unless they are most of the graph. `width` is for
  /// the ln Z of all of them together.
  Islands(const Graph& graph, double width, Scheduler& scheduler, Run& run);

  [[nodiscard]] bool empty() const { return spins_ == 0; }
  [[nodiscard]] bool is_inland(Spin v) const { return zone_[v] == kInland; }
  [[nodiscard]] bool is_shore(Spin v) const { return zone_[v] == kShore; }
  /// A forecast, for solving all of them.
  [[nodiscard]] double work() const { return spins_ * kIslandSiteWork; }

  /// ln Z of an inland cluster. Nothing if that takes far more than its forecast, or fails.
  [[nodiscard]] std::optional<Interval> log_z(const Cluster& cluster) const;

 private:
  static constexpr std::int8_t kInland = 1;
  static constexpr std::int8_t kShore = 2;

  /// Marks the spins within the margin of `core` as inland, and those next to them as shore.
  void surround(const Graph& graph, std::vector<Spin> core);

  double width_;  // See the constructor.
  Scheduler& scheduler_;
  Run& run_;
  State zone_;        // For each spin; 0 at sea.
  double spins_ = 0;  // Inland.
};

}  // namespace spinbound
