// Bounds on ln Z for when the fields are too weak for walks: a mean cutset from below and
// mini-buckets from above, on a ladder of ever wider tables.
#pragma once

#include <functional>

#include "model/graph.hpp"
#include "runtime/run.hpp"

namespace spinbound {

class Variational {
 public:
  /// The graph must outlive this object.
  Variational(const Graph& graph, Run& run);

  /// Climbs one rung, and calls `on_bounds` as they improve. Returns false if there was none left.
  bool climb(const std::function<void()>& on_bounds);

  [[nodiscard]] Interval log_z() const { return log_z_; }

 private:
  const Graph& graph_;
  Run& run_;
  std::vector<double> means_;
  Buffer<float> beliefs_;
  std::size_t rung_ = 0;
  double last_cost_ = kInfinity;
  Interval log_z_ = kAnyNumber;
};

}  // namespace spinbound
