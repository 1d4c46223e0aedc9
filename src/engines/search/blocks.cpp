#include "engines/search/blocks.hpp"

#include <cassert>

namespace spinbound {

Blocks find_blocks(const Graph& graph, const State& state, std::span<const ReplicaBits> replicas,
                   int parents, Meter& meter) {
  assert(parents > 0 && parents <= kReplicas);
  const ReplicaBits voters = ~ReplicaBits{0} >> (kReplicas - parents);
  const auto dissenters = [&](Spin v) {
    return (state[v] > 0 ? ~replicas[v] : replicas[v]) & voters;
  };
  Blocks blocks{.ties = Buffer<Tie>(graph.size(), {kNoSpin, 0})};
  Buffer<Spin> members;  // Of the block that is being gathered.
  const auto is_placed = [&](Spin v) { return blocks.ties[v].block != kNoSpin; };
  const auto join = [&](Spin v) {
    blocks.ties[v] = {blocks.count, state[v]};
    members.push_back(v);
  };
  for (const Spin root : graph.spins()) {
    if (is_placed(root)) continue;
    const ReplicaBits pattern = dissenters(root);
    members.clear();
    join(root);
    for (std::size_t next = 0; next != members.size();) {
      const Spin v = members[next++];
      if (!meter.visit(graph, v)) return blocks;
      for (const Spin u : graph.neighbours(v)) {
        if (!is_placed(u) && dissenters(u) == pattern) join(u);
      }
    }
    ++blocks.count;
  }
  return blocks;
}

}  // namespace spinbound
