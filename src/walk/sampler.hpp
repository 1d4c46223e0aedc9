// The paper's sequential sampler, made exact. Each spin draws its uniform number first, and its
// interval is refined only until that number falls outside it: mostly at once.
#pragma once

#include <memory>

#include "model/graph.hpp"
#include "runtime/graph_sampler.hpp"

namespace spinbound {

/// A sample that needs more than `node_budget` nodes, or a sixteenth of that for one spin, ends
/// with kOverBudget. The graph must outlive the sampler.
class WalkSampler : public GraphSampler {
 public:
  static std::unique_ptr<WalkSampler> make(const Graph& graph, Run& run);

  /// For pilots only: a real sample may never be given up in favour of another.
  void set_node_budget(double nodes) { node_budget_ = nodes; }

 protected:
  double node_budget_ = kInfinity;
};

}  // namespace spinbound
