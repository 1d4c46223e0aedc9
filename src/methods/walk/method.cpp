#include "methods/walk/method.hpp"

#include "engines/walk/sampler.hpp"
#include "engines/walk/weights.hpp"
#include "methods/cutset/method.hpp"
#include "methods/cutset/tuning.hpp"
#include "methods/pilot.hpp"

namespace spinbound {

/// It is the cutset that holds every spin. The first real cutset costs no more and has far fewer
/// terms, so `auto` has no use for it.
std::unique_ptr<Solver> walk_log_z(LogZTargets& targets, Run& run) {
  if (run.is_automatic()) return nullptr;
  static constexpr CutsetLevel kAlone{.ranking = {.belief_rounds = 8}};
  return climb_cutsets({&kAlone, 1}, targets, run);
}

std::unique_ptr<Solver> walk_samples(SampleTargets& targets, Run& run) {
  const Graph& graph = targets.graph();
  const auto make = [&] { return make_walk_sampler(graph, run); };
  const double first_work = graph.size() * work_per_node(graph, run);
  // Its draws learn nothing from a pilot, so alone it needs none.
  return try_by_pilot({make, first_work, run.is_automatic()}, targets, run);
}

}  // namespace spinbound
