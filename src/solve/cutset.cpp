#include "solve/cutset.hpp"

#include "runtime/parallel.hpp"
#include "solve/beliefs.hpp"

namespace spinbound {

Cutset::Cutset(const Graph& graph, const CutsetEffort& effort, double goal, Run& run) {
  // The walk graph is the largest array of a run, so it is made as late as can be.
  const Buffer<float> beliefs = guess_fields(graph, effort.belief_rounds, run);
  const auto walk = [&]() -> WalkGraph& {
    return walk_ ? *walk_
                 : walk_.emplace(make_walk_graph(graph, run.threads(), {beliefs, effort.sided}));
  };
  order_ = effort.pilot.nodes == 0 ? order_by_belief(beliefs, run.threads())
                                   : order_by_pilot(beliefs, walk(), effort.pilot, run);

  const auto outright = static_cast<std::uint32_t>((1 - effort.free_share) * graph.size());
  State pinned(graph.size());
  for_each_index(run.threads(), graph.size(), [&](Spin v) {
    pinned[v] = order_[v] < pin_code(outright, -1) ? pin_value(order_[v]) : std::int8_t{0};
  });

  Remainder remainder = eliminate_remainder(graph, order_, effort.remainder, pinned, run);
  remainder.log_z += log_weight(graph, pinned, run.threads());
  pinned_log_z_ = remainder.log_z.bounds();
  work_ = remainder.work;

  for_each_index(run.threads(), graph.size(),
                 [&](Spin v) { order_[v] = pinned[v] != 0 ? order_[v] : kNeverPinned; });
  Buffer<Spin> spins =
      indices_where(run.threads(), graph.size(), [&](Spin v) { return pinned[v] != 0; });
  // If rounding has taken most of the goal, the terms are narrowed as far as is still of use.
  const double share = std::max(goal - 2 * pinned_log_z_.width(), pinned_log_z_.width() / 16);
  terms_.emplace(walk(), order_, std::move(spins), share, run);
}

}  // namespace spinbound
