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
  Blocks blocks{.block_of = Buffer<Spin>(graph.size(), kNoSpin)};
  blocks.members.reserve(graph.size());
  const auto join = [&](Spin v) {
    blocks.block_of[v] = blocks.count;
    blocks.members.push_back(v);
  };
  for (const Spin root : graph.spins()) {
    if (blocks.block_of[root] != kNoSpin) continue;
    const ReplicaBits pattern = dissenters(root);
    join(root);
    for (std::size_t next = blocks.members.size() - 1; next < blocks.members.size(); ++next) {
      if (!meter.visit(graph, blocks.members[next])) return blocks;
      for (const Spin u : graph.neighbours(blocks.members[next])) {
        if (blocks.block_of[u] == kNoSpin && dissenters(u) == pattern) join(u);
      }
    }
    ++blocks.count;
  }
  return blocks;
}

Graph quotient_graph(const Graph& graph, const State& state, const Blocks& blocks, Meter& meter) {
  assert(blocks.members.size() == graph.size());
  Graph quotient;
  quotient.field.assign(blocks.count, 0);
  quotient.first.assign(blocks.count + 1, 0);
  // For each block, one past the latest arc that leads to it.
  Buffer<Arc> latest(blocks.count, 0);
  for (const Spin v : blocks.members) {
    if (!meter.visit(graph, v)) break;
    const Spin block = blocks.block_of[v];
    quotient.field[block] += graph.field[v] * state[v];
    for (const Arc arc : graph.arcs(v)) {
      const Spin other = blocks.block_of[graph.to[arc]];
      if (other == block) continue;
      if (latest[other] <= quotient.first[block]) {
        quotient.to.push_back(other);
        quotient.coupling.push_back(0);
        latest[other] = static_cast<Arc>(quotient.to.size());
      }
      quotient.coupling[latest[other] - 1] += graph.coupling[arc] * state[v] * state[graph.to[arc]];
    }
    quotient.first[block + 1] = static_cast<Arc>(quotient.to.size());
  }
  return quotient;
}

}  // namespace spinbound
