// A flow on the graph's own rows, in whole numbers. There is no source and no sink: each spin keeps
// what they could still give it or take from it.
#pragma once

#include "base/runtime/parallel.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// In place of a parent.
inline constexpr Arc kTerminal = ~Arc{0};

struct FlowNode {
  std::int64_t excess;     ///< What the source can still send here or, if negative, the sink take.
  Arc parent;              ///< Towards its terminal.
  std::uint32_t time;      ///< When `distance` was last known to be right.
  std::uint32_t distance;  ///< From its terminal.
  std::int8_t tree;        ///< +1 for the source's, -1 for the sink's, 0 for neither.
  bool queued;             ///< Whether its tree may still grow from it.

  /// It hangs from a terminal if it has an excess, and otherwise is in no tree.
  static FlowNode root(std::int64_t excess) {
    const int tree = (excess > 0 ? 1 : 0) - (excess < 0 ? 1 : 0);
    return {excess, kTerminal, 0, 1, static_cast<std::int8_t>(tree), false};
  }
};

struct FlowNetwork {
  const Graph& graph;
  Buffer<FlowNode> nodes;         ///< For each spin.
  Buffer<std::int64_t> residual;  ///< For each arc: the flow that it can still take...
  Buffer<Arc> reverse;            ///< ...and the arc back.
  double unit = 0;                ///< Of the whole numbers.
};

/// The base of whatever moves flow within a range of spins. It holds the network's arrays
/// directly, which saves the inner loops a load.
class FlowInRange {
 protected:
  FlowInRange(FlowNetwork& network, Piece range)
      : graph_(network.graph),
        nodes_(network.nodes.data()),
        residual_(network.residual.data()),
        reverse_(network.reverse.data()),
        begin_(static_cast<Spin>(range.begin)),
        size_(static_cast<Spin>(range.end - range.begin)) {}

  [[nodiscard]] bool in_range(Spin v) const { return v - begin_ < size_; }

  // Those of the network.
  const Graph& graph_;
  FlowNode* nodes_;
  std::int64_t* residual_;
  const Arc* reverse_;

  Spin begin_;  // Of the range...
  Spin size_;   // ...and the spins in it.
};

}  // namespace spinbound
