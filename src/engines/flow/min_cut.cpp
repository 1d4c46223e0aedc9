#include "engines/flow/min_cut.hpp"

#include <cassert>

#include "engines/flow/push_relabel.hpp"
#include "engines/flow/short_paths.hpp"
#include "engines/flow/tree_search.hpp"
#include "engines/flow/tuning.hpp"

namespace spinbound {
namespace {

struct Largest {
  double value = 0;
  void operator+=(Largest other) { value = std::max(value, other.value); }
};

/// Returns the rounding.
double fill_network(FlowNetwork& network, std::span<const double> field, int threads) {
  const Graph& graph = network.graph;
  const Largest largest = sum_each_index<Largest>(
      threads, graph.size(),
      [&](Largest& most, Spin v) { most += {std::abs(field[v]) + graph.coupling_sum(v)}; });
  // A residual is at most twice a coupling, so below 2^62.
  const int exponent = std::max(std::ilogb(largest.value + kUnderflow) - 60, -1000);
  network.unit = std::ldexp(1.0, exponent);
  const double per_unit = std::ldexp(1.0, -exponent);
  return sum_each_index<double>(threads, graph.size(), [&](double& rounding, Spin v) {
    const auto whole = [&](double term) {
      const auto units = static_cast<std::int64_t>(term * per_unit);
      rounding += std::abs(term - static_cast<double>(units) * network.unit);
      return units;
    };
    network.nodes[v] = FlowNode::root(whole(field[v]));
    for (const Arc arc : graph.arcs(v)) {
      network.residual[arc] = whole(std::abs(graph.coupling[arc]));
      network.reverse[arc] = graph.arc_between(graph.to[arc], v);
    }
  });
}

struct Smallest {
  std::int64_t value = std::numeric_limits<std::int64_t>::max();
  void operator+=(Smallest other) { value = std::min(value, other.value); }
};

/// The spare capacity of the link by which v hangs in its tree; 0 if it is in none. Any other cut
/// than that between the two trees crosses some such link, and so is dearer by at least that much.
std::int64_t spare_capacity(const FlowNetwork& network, Spin v) {
  const FlowNode& node = network.nodes[v];
  if (node.tree == 0) return 0;
  if (network.graph.degree(v) == 0) return std::abs(node.excess);
  // Whether it is a root, and of which tree, is as good as random. So this has no branch on them.
  const Arc is_root = -static_cast<Arc>(node.parent == kTerminal);
  const Arc up = node.parent ^ ((node.parent ^ network.graph.first[v]) & is_root);
  const Arc flowing = up ^ ((up ^ network.reverse[up]) & -static_cast<Arc>(node.tree > 0));
  const std::array spare{network.residual[flowing], std::abs(node.excess)};
  return spare[is_root & 1];
}

/// Whether neither tree can grow, which proves the flow maximal and the cut minimal.
[[maybe_unused]] bool are_trees_closed(FlowNetwork& network) {
  const TreeSearch search(network, {0, network.graph.size()}, 0);
  for (const Spin v : network.graph.spins()) {
    if (network.nodes[v].tree != 0 && search.can_grow(v)) return false;
  }
  return true;
}

/// Once most blocks have needed pushing, the trees of larger ones get this share of their work.
constexpr double kShareAfterPushing = 1.0 / 8;

/// One round of blocks.
struct BlockRound {
  std::size_t inner = 1;   // The flow is maximal in each block of so many spins.
  std::uint32_t time = 0;  // The last that any tree has used.
  double tree_arcs;        // See FlowTuning.
};

struct BlockOutcome {
  std::uint32_t time = 0;  // As in a round.
  std::size_t pushed = 0;  // The spins of the blocks that needed pushing.

  void operator+=(BlockOutcome other) {
    time = std::max(time, other.time);
    pushed += other.pushed;
  }
};

/// Lets the trees grow across the borders between the blocks of `inner` spins within `block`.
void wake_seams(const Graph& graph, Piece block, std::size_t inner, TreeSearch& search) {
  for (auto v = static_cast<Spin>(block.begin); v < block.end; ++v) {
    const std::span<const Spin> row = graph.neighbours(v);
    const auto is_apart = [&](Spin u) { return (u ^ v) >= inner; };
    const bool on_seam = !row.empty() && (is_apart(row.front()) || is_apart(row.back()));
    if (on_seam && search.can_grow(v)) search.activate(v);
  }
}

/// Makes the flow in a block maximal.
BlockOutcome join_blocks(FlowNetwork& network, Piece block, const BlockRound& round, Run& run) {
  TreeSearch search(network, block, round.time + 1);
  if (round.inner == 1) {
    push_along_short_paths(network, block);
    search.sprout();
  } else {
    wake_seams(network.graph, block, round.inner, search);
  }
  const std::size_t size = block.end - block.begin;
  if (search.run(run, round.tree_arcs * static_cast<double>(size)) || run.stopped())
    return {search.time(), 0};
  push_and_relabel(network, block, run);
  // No path is left, so the trees only grow.
  search.uproot();
  for (auto v = static_cast<Spin>(block.begin); v < block.end; ++v) search.activate(v);
  search.run(run);
  return {search.time(), size};
}

}  // namespace

std::optional<Cut> min_cut(const Graph& graph, std::span<const double> field, Run& run) {
  FlowNetwork network{graph, Buffer<FlowNode>(graph.size()), Buffer<std::int64_t>(graph.to.size()),
                      Buffer<Arc>(graph.to.size())};
  const CutWork work(graph, run);
  run.count(work.arcs + work.hubs);
  const double rounding = fill_network(network, field, run.threads());

  // Blocks grow until one holds everything. After the first round, only the seams have work.
  const FlowTuning& tuning = run.tuning<FlowTuning>();
  BlockRound round{.tree_arcs = tuning.tree_arcs};
  for (std::size_t block = tuning.block_spins; round.inner == 1 || round.inner < graph.size();
       block *= 4) {
    const BlockOutcome outcome = sum_pieces(run.threads(), graph.size(), block, [&](Piece piece) {
      return join_blocks(network, piece, round, run);
    });
    if (run.should_stop()) return std::nullopt;
    const bool was_hard = 2 * outcome.pushed > graph.size();
    round = {block, outcome.time, tuning.tree_arcs * (was_hard ? kShareAfterPushing : 1)};
  }

  assert(are_trees_closed(network));
  Cut cut{State(graph.size()), rounding};
  const auto spare =
      sum_each_index<Smallest>(run.threads(), graph.size(), [&](Smallest& least, Spin v) {
        cut.state[v] =
            static_cast<std::int8_t>(2 * static_cast<int>(network.nodes[v].tree > 0) - 1);
        least += {spare_capacity(network, v)};
      });
  // It is twice the difference; one factor 2 is left for the rounding of this line.
  cut.lead = static_cast<double>(spare.value) * network.unit - 2 * rounding;
  return cut;
}

}  // namespace spinbound
