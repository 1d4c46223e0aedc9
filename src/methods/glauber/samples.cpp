#include "engines/chain/coupling.hpp"
#include "methods/glauber/method.hpp"
#include "methods/pilot.hpp"

namespace spinbound {

std::unique_ptr<Solver> glauber_samples(SampleTargets& targets, Run& run) {
  const Graph& graph = targets.graph();
  const auto make = [&] {
    return std::make_unique<CouplingSampler>(graph, run, targets.max_chain_distance);
  };
  // No chain coalesces in fewer than a few sweeps.
  return try_by_pilot({make, 4 * work_of_pass(graph)}, targets, run);
}

}  // namespace spinbound
