#include "engines/walk/sampler.hpp"
#include "engines/walk/weights.hpp"
#include "methods/pilot.hpp"
#include "methods/room.hpp"
#include "methods/walk/method.hpp"

namespace spinbound {

std::unique_ptr<Solver> walk_samples(SampleTargets& targets, Scheduler& /*scheduler*/) {
  const Graph& graph = targets.graph();
  Run& run = targets.run();
  const auto make = [&] { return make_walk_sampler(graph, targets.fidelity().allowance, run); };
  const double first_work = graph.size() * work_per_node(graph, run);
  // Its draws learn nothing from a pilot, so alone it needs none.
  return if_room_for(kWalkArcBytes, targets,
                     try_by_pilot({make, first_work, run.is_automatic()}, targets));
}

}  // namespace spinbound
