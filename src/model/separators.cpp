#include "model/separators.hpp"

#include <deque>
#include <optional>

namespace spinbound {
namespace {

/// Of following one arc, in a breadth-first search.
constexpr double kSearchArcWork = 3;
/// A search for a short cycle, or for the end of a component, gives up at this many spins.
constexpr std::size_t kCrowd = 200;
/// After so many such searches, the graph is taken to branch too fast for any edge to stand out.
constexpr int kMostCrowds = 64;
/// From so many places, a separator is sought toward the far end of the graph.
constexpr Spin kSeparatorTries = 8;
/// Each path starts by clearing its marks, of so many spins in the time of one look at a node.
constexpr std::size_t kFilledPerLook = 8;

/// Breadth-first searches that cost what they visit, however large the graph is.
class Surroundings {
 public:
  Surroundings(const Graph& graph, Run& run) : graph_(graph), run_(run), seen_(graph.size(), 0) {}

  /// The nearest spins to `centre`, up to `most`, within `steps` of it. The search leaves out the
  /// edge from there to `goal`, and ends if it comes to that spin.
  const std::vector<Spin>& of(Spin centre, std::size_t most, std::size_t steps, Spin goal) {
    for (const Spin v : spins_) seen_[v] = 0;
    spins_.assign(1, centre);
    seen_[centre] = 1;
    std::size_t looks = 0;
    const auto is_over = [&] { return spins_.size() == most || spins_.back() == goal; };
    for (std::size_t next = 0; steps > 0 && next < spins_.size(); --steps) {
      for (const std::size_t end = spins_.size(); next < end; ++next) {
        for (const Spin u : graph_.neighbours(spins_[next])) {
          if (is_over()) break;
          ++looks;
          if ((next > 0 || u != goal) && std::exchange(seen_[u], 1) == 0) spins_.push_back(u);
        }
      }
    }
    run_.count(static_cast<double>(looks) * kSearchArcWork);
    return spins_;
  }

 private:
  const Graph& graph_;
  Run& run_;
  State seen_;               // Marks spins_.
  std::vector<Spin> spins_;  // Of the last search.
};

/// Nothing if it takes more than `most` spins, or if the run was stopped.
std::optional<std::vector<Spin>> cover_strays(const Graph& graph, std::size_t cycle,
                                              std::size_t most, Run& run) {
  Surroundings around(graph, run);
  std::vector<Spin> ends;
  int crowds = 0;
  const auto is_end = [&](Spin v) { return std::ranges::find(ends, v) != ends.end(); };
  for (const Spin u : graph.spins()) {
    if (u % 256 == 0 && run.should_stop()) return std::nullopt;
    for (const Spin v : graph.neighbours(u)) {
      if (v < u || is_end(u) || is_end(v)) continue;
      const std::vector<Spin>& near = around.of(u, kCrowd, cycle - 1, v);
      if (near.back() == v) continue;
      if (near.size() == kCrowd) {
        if (++crowds > kMostCrowds) return std::vector<Spin>();
        continue;
      }
      if (ends.size() == most) return std::nullopt;
      ends.push_back(graph.degree(u) >= graph.degree(v) ? u : v);
    }
  }
  return ends;
}

/// Paths that share no spin, from some spins to some others: a flow in the graph in which spin v is
/// an arc of capacity 1, from the node 2 v to the node 2 v + 1.
class DisjointPaths {
 public:
  /// `rank` orders the spins by their distance from the sinks, which are the first `sinks` of them.
  DisjointPaths(const Graph& graph, std::span<const Spin> sources, std::span<const Spin> rank,
                Spin sinks)
      : graph_(graph),
        sources_(sources),
        rank_(rank),
        sinks_(sinks),
        before_(graph.size(), kNoSpin) {}

  /// Returns false if there is no further path. It heads straight for the sinks while it can, so a
  /// path that exists is seldom sought for long.
  bool add_one() {
    came_from_.assign(2 * std::size_t{graph_.size()}, kNoSpin);
    std::deque<Spin> queue;
    const auto visit = [&](Spin node, Spin from) {
      ++looks_;
      if (came_from_[node] != kNoSpin) return;
      came_from_[node] = from;
      rank_[node / 2] <= rank_[from / 2] ? queue.push_front(node) : queue.push_back(node);
    };
    for (const Spin v : sources_) {
      visit(2 * v, 2 * v);
      visit(2 * v + 1, 2 * v + 1);
    }
    while (!queue.empty()) {
      const Spin node = queue.front();
      queue.pop_front();
      const Spin v = node / 2;
      if (node % 2 == 1) {
        for (const Spin u : graph_.neighbours(v)) visit(2 * u, node);
        if (before_[v] != kNoSpin) visit(2 * v, node);
      } else if (rank_[v] < sinks_) {
        take_path_to(node);
        return true;
      } else {
        visit(2 * (before_[v] == kNoSpin ? v : before_[v]) + 1, node);
      }
    }
    return false;
  }

  [[nodiscard]] std::size_t looks() const { return looks_; }
  /// Once there is no further path: whether v is on the side of the sources...
  [[nodiscard]] bool is_near(Spin v) const { return came_from_[2 * v + 1] != kNoSpin; }
  /// ...or between the sides.
  [[nodiscard]] bool is_between(Spin v) const {
    return came_from_[2 * v] != kNoSpin && !is_near(v);
  }

 private:
  void take_path_to(Spin node) {
    for (; came_from_[node] != node; node = came_from_[node]) {
      const Spin from = came_from_[node] / 2;
      if (node % 2 == 0) before_[node / 2] = from == node / 2 ? kNoSpin : from;
    }
  }

  const Graph& graph_;
  std::span<const Spin> sources_;
  std::span<const Spin> rank_;
  Spin sinks_;
  std::size_t looks_ = 0;   // At nodes, in all searches.
  Buffer<Spin> before_;     // For each spin on a path: the one before it.
  Buffer<Spin> came_from_;  // For each node that the last search reached.
};

}  // namespace

bool looks_like_dust(const Graph& graph, Run& run) {
  constexpr std::size_t kLooks = 64;
  if (graph.size() < 2 * kLooks * kCrowd) return false;
  Surroundings around(graph, run);
  for (std::size_t i = 0; i < kLooks; ++i) {
    if (around.of(i * graph.size() / kLooks, kCrowd, kCrowd, kNoSpin).size() == kCrowd)
      return false;
  }
  return true;
}

std::vector<Spin> find_hubs(const Graph& graph, std::uint32_t least_degree, std::size_t most) {
  std::uint32_t greatest = 0;
  for (const Spin v : graph.spins()) greatest = std::max(greatest, graph.degree(v));
  const auto mean = static_cast<std::uint32_t>(graph.to.size() / graph.size());
  least_degree = std::max({least_degree, greatest / 8, std::min(4 * mean, graph.size() / 2)});
  std::vector<Spin> hubs;
  for (const Spin v : graph.spins()) {
    if (graph.degree(v) >= least_degree) hubs.push_back(v);
  }
  return hubs.size() <= most ? hubs : std::vector<Spin>();
}

std::vector<Spin> find_stray_ends(const Graph& graph, std::size_t most, Run& run) {
  // Square lattices, honeycombs, and either with some holes.
  for (const std::size_t cycle : {4, 6, 8}) {
    if (auto ends = cover_strays(graph, cycle, most, run)) return std::move(*ends);
  }
  return {};
}

std::vector<Spin> find_separator(const Graph& graph, Spin least_side, std::size_t most, Run& run) {
  Surroundings around(graph, run);
  const std::vector<Spin> order = around.of(0, graph.size(), graph.size(), kNoSpin);
  Buffer<Spin> rank(graph.size(), kNoSpin);
  for (Spin next = 0; const Spin v : around.of(order.back(), graph.size(), graph.size(), kNoSpin))
    rank[v] = next++;
  // A small dense side counts for much, so the sides are weighed by their squared degrees.
  const double total = sum_of_squared_degrees(graph, run.threads());
  const Spin busiest = std::ranges::max(order, {}, [&](Spin v) { return graph.degree(v); });
  for (Spin i = 0; i <= kSeparatorTries && !run.should_stop(); ++i) {
    const Spin centre = i < kSeparatorTries ? order[i * order.size() / kSeparatorTries] : busiest;
    DisjointPaths paths(graph, around.of(centre, least_side, least_side, kNoSpin), rank,
                        least_side);
    std::size_t count = 0;
    while (count <= most && !run.should_stop() && paths.add_one()) ++count;
    const std::size_t clearing = count * graph.size() / kFilledPerLook;
    run.count(static_cast<double>(paths.looks() + graph.size() + clearing) * kSearchArcWork);
    if (count > most || run.stopped()) continue;

    std::vector<Spin> separator;
    double near = 0;
    for (const Spin v : graph.spins()) {
      if (paths.is_between(v)) separator.push_back(v);
      if (paths.is_near(v)) near += std::pow(graph.degree(v), 2);
    }
    if (16 * std::min(near, total - near) >= total) return separator;
  }
  return {};
}

}  // namespace spinbound
