// The spins that lie between some targets and a boundary whose values are unknown.
#pragma once

#include <functional>
#include <vector>

#include "model/graph.hpp"

namespace spinbound {

struct Region {
  Graph graph;
  Spin targets = 0;  ///< They are the first spins of the graph.
  /// For each spin, at least the sum of |J| to the boundary: how far its field may be off.
  std::vector<double> field_radius;

  [[nodiscard]] bool has_boundary() const {
    return std::any_of(field_radius.begin(), field_radius.end(), [](double d) { return d > 0; });
  }
};

/// All that can be reached from `targets`, which are distinct, without entering the boundary.
/// `is_boundary` is given a spin and its distance from them.
Region region_around(const Graph& graph, std::span<const Spin> targets,
                     const std::function<bool(Spin, int)>& is_boundary);

}  // namespace spinbound
