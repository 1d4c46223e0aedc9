#include "model/split.hpp"

#include "model/clusters.hpp"

namespace spinbound {
namespace {

/// The tree of the blocks of a connected graph.
struct BlockTree {
  Buffer<std::uint32_t> block_of;  // For each spin: of its blocks, the one nearest to the root.
  std::vector<Spin> head;  // For each block: the spin that it hangs on; kNoSpin at the root.
  std::vector<Spin> size;  // For each block, without its head.

  /// Spin 0 is left as a root that is in no block.
  explicit BlockTree(const Graph& graph) : block_of(graph.size(), kNoPart) {
    struct Visit {
      Spin spin;
      Arc next;     // The first of its arcs that has not been followed.
      Spin lowest;  // The earliest turn that an edge from its subtree leads to.
    };
    Buffer<Spin> turn(graph.size(), kNoSpin);
    Buffer<Visit> path{{0, 0, 0}};
    Buffer<Spin> waiting;  // Those that have no block yet, in turn.
    // On a lattice, both come to hold nearly all spins.
    path.reserve(graph.size());
    waiting.reserve(graph.size());
    Spin turns = turn[0] = 0;
    while (path.size() > 1 || path[0].next < graph.first[1]) {
      if (Visit& last = path.back(); last.next < graph.first[last.spin + 1]) {
        const Spin u = graph.to[last.next++];
        last.lowest = std::min(last.lowest, turn[u]);
        if (turn[u] != kNoSpin) continue;
        turn[u] = ++turns;
        waiting.push_back(u);
        path.push_back({u, graph.first[u], turns});
        continue;
      }
      const Visit done = path.back();
      path.pop_back();
      Visit& above = path.back();
      above.lowest = std::min(above.lowest, done.lowest);
      if (done.lowest < turn[above.spin]) continue;
      size.push_back(0);
      for (; block_of[done.spin] == kNoPart; waiting.pop_back(), ++size.back()) {
        block_of[waiting.back()] = static_cast<std::uint32_t>(head.size());
      }
      head.push_back(above.spin);
    }
  }

  /// Turns round the way from that block to the old root.
  void make_root(std::uint32_t block) {
    for (Spin below = kNoSpin; block != kNoPart;) {
      below = std::exchange(head[block], below);
      block = std::exchange(block_of[below], block);
    }
  }
};

/// Whether each spin but the first begins its row with an earlier one, as a lattice's do. The graph
/// is then connected.
bool all_hang_on_earlier(const Graph& graph, int threads) {
  return count_where(threads, graph.size(), [&](Spin v) {
           return v > 0 && (graph.degree(v) == 0 || graph.neighbours(v).front() > v);
         }) == 0;
}

/// A quick way to see that a graph has no cut vertex: the spins before each spin hang together, so
/// do those after it, and an edge joins the two.
bool is_plainly_one_block(const Graph& graph) {
  Spin reach = 0;  // The last spin that an earlier one is joined to.
  for (const Spin v : graph.spins()) {
    const std::span<const Spin> row = graph.neighbours(v);
    const bool is_first = v == 0;
    const bool is_last = v + 1 == graph.size();
    if (row.empty() || (!is_first && row.front() > v) || (!is_last && row.back() < v)) return false;
    if (!is_first && !is_last && reach <= v) return false;
    reach = std::max(reach, row.back());
  }
  return true;
}

}  // namespace

State Part::pins_in(std::size_t which) const {
  State pins(spins.size(), 0);
  for (std::size_t bit = 0; bit < boundary.size(); ++bit) {
    pins[place_of(boundary[bit])] = ((which >> bit) & 1) != 0 ? 1 : -1;
  }
  return pins;
}

Components::Components(const Graph& graph, int threads)
    : count_(std::min<Spin>(graph.size(), 1)), largest_(graph.size()) {
  if (all_hang_on_earlier(graph, threads)) return;
  root_ = label_components(graph, threads);
  count_ = count_where(threads, graph.size(), [&](Spin v) { return root_[v] == v; });
  if (count_ <= 1) return;
  size_.assign(graph.size(), 0);
  largest_ = 0;
  for (const Spin root : root_) largest_ = std::max(largest_, ++size_[root]);
}

Parts Components::parts(std::size_t few, Spin small) const {
  if (count_ == 1) return {Part{spins_below(largest_)}};
  Parts parts;
  std::uint32_t small_ones = kNoPart;
  Buffer<std::uint32_t> part_of(root_.size(), kNoPart);  // By root.
  for (Spin v = 0; v < root_.size(); ++v) {
    const bool is_small = count_ > std::max<std::size_t>(few, 1) && size_[root_[v]] <= small;
    std::uint32_t& part = is_small ? small_ones : part_of[root_[v]];
    if (part == kNoPart) {
      part = static_cast<std::uint32_t>(parts.size());
      parts.emplace_back();
    }
    parts[part].spins.push_back(v);
  }
  return parts;
}

Parts split_at_cut_vertices(const Graph& graph) {
  if (is_plainly_one_block(graph)) return {};
  BlockTree tree(graph);
  if (tree.head.size() < 2) return {};
  tree.make_root(
      static_cast<std::uint32_t>(std::ranges::max_element(tree.size) - tree.size.begin()));

  // The spins whose blocks hang on each spin, and last those of the root.
  std::vector<std::vector<Spin>> hanging(graph.size() + 1);
  for (const Spin v : graph.spins()) {
    hanging[std::min(tree.head[tree.block_of[v]], graph.size())].push_back(v);
  }
  Parts parts{{std::move(hanging.back())}};
  for (std::uint32_t next = 0; next < parts.size(); ++next) {
    for (const Spin v : std::vector(parts[next].spins)) {
      std::vector<Spin> spins = std::exchange(hanging[v], {});
      if (spins.empty()) continue;
      spins.insert(std::ranges::lower_bound(spins, v), v);
      parts.push_back({std::move(spins), {v}, next});
    }
  }
  std::ranges::reverse(parts);
  for (Part& part : parts) {
    if (part.hangs()) part.parent = static_cast<std::uint32_t>(parts.size()) - 1 - part.parent;
  }
  return parts;
}

Parts split_at(const Graph& graph, std::vector<Spin> pins) {
  if (pins.empty()) return {};
  return {Part{spins_below(graph.size()), std::move(pins)}};
}

Problem problem_of(const Graph& graph, const Part& part, Buffer<Spin>& scratch) {
  Problem problem;
  for (Spin i = 0; i < part.spins.size(); ++i) scratch[part.spins[i]] = i;
  load_induced(graph, part.spins, scratch, problem.graph);
  for (const Spin v : part.spins) scratch[v] = kNoSpin;
  if (part.hangs()) problem.graph.field[part.place_of(part.boundary[0])] = 0;
  return problem;
}

}  // namespace spinbound
