#include "engines/theory/weitz.hpp"

#include "base/numeric/functions.hpp"
#include "engines/theory/constants.hpp"

namespace spinbound {

FixedDepthTree::FixedDepthTree(const Graph& graph, Run& run)
    : graph_(graph), run_(run), next_(graph.size(), kNoSpin) {
  for (const Spin v : graph.spins())
    influence_.push_back(max_influence(graph.field[v], graph.coupling_sum(v)));
}

FixedDepthTree::Marginal FixedDepthTree::marginal(Spin root, int depth,
                                                  std::span<const std::int8_t> pinned) {
  pinned_ = pinned;
  const Subtree tree = descend(root, std::min(depth, kMaxWalkDepth));
  // The logistic function of twice the field has slope at most 1/2.
  const double error = tree.influence + tree.rounding / 2 + kFunctionError;
  return {logistic(2 * tree.field), std::min(1.0, up(error * (1 + 0x1p-20)))};
}

FixedDepthTree::Subtree FixedDepthTree::descend(Spin v, int depth) {
  if ((arcs_since_poll_ += graph_.degree(v) + 1) > 16384) {
    arcs_since_poll_ = 0;
    run_.should_stop();
  }
  Subtree tree{graph_.field[v], 0, 0};
  double size = std::abs(graph_.field[v]);
  for (const Arc arc : graph_.arcs(v)) {
    const Spin u = graph_.to[arc];
    const double coupling = graph_.coupling[arc];
    if (next_[u] == v) continue;
    size += std::abs(coupling);
    if (pinned_[u] != 0) {
      tree.field += coupling * pinned_[u];
    } else if (next_[u] != kNoSpin) {
      tree.field += v > next_[u] ? coupling : -coupling;
    } else if (depth == 0 || run_.stopped()) {
      tree.field += coupling;
      tree.influence += 1;
    } else {
      next_[v] = u;
      const Subtree child = descend(u, depth - 1);
      tree.field += sum_out(child.field, coupling).field;
      tree.rounding += child.rounding + 2 * kFunctionError + std::abs(coupling) * kRoundoff;
      tree.influence += child.influence;
    }
  }
  next_[v] = kNoSpin;
  tree.rounding += graph_.degree(v) * size * kRoundoff;
  // A product that underflows is far below the rounding that is added at the root.
  tree.influence *= influence_[v];
  return tree;
}

}  // namespace spinbound
