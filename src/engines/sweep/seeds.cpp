#include "engines/sweep/seeds.hpp"

#include <cassert>

#include "base/runtime/parallel.hpp"

namespace spinbound {
namespace {

/// A graph is not tried if a shell holds this many times sqrt(spins).
constexpr double kBroadestShell = 12;
/// What a site adds to the breadth if no edge joins it to its line.
constexpr double kLooseSite = 0.4;

/// The first line that has at least this share of the spins of the broadest.
std::size_t first_as_broad_as(const Lines& lines, double share) {
  std::size_t broadest = 0;
  for (const std::vector<Spin>& line : lines) broadest = std::max(broadest, line.size());
  const auto is_broad = [&](const auto& line) { return line.size() >= share * broadest; };
  return std::ranges::find_if(lines, is_broad) - lines.begin();
}

/// The spins of less than the mean degree that are joined to `corner` by their like.
std::vector<Spin> rim_through(const Graph& graph, Spin corner) {
  std::vector<Spin> rim{corner};
  State seen(graph.size(), 0);
  seen[corner] = 1;
  for (std::size_t next = 0; next != rim.size();) {
    for (const Spin u : graph.neighbours(rim[next++])) {
      const bool low = std::size_t{graph.degree(u)} * graph.size() < graph.to.size();
      if (low && std::exchange(seen[u], 1) == 0) rim.push_back(u);
    }
  }
  return rim;
}

Shells shells_of(const Graph& graph, const Distances& distances, Run& run) {
  run.count(2 * graph.extent() * kFrontierArcWork);
  Shells shells{distances.shells(), 0, 0};
  shells.broadest = first_as_broad_as(shells.lines, 1);
  for (const std::vector<Spin>& line : shells.lines) {
    const auto size = static_cast<double>(line.size());
    double loose = size;
    for (const Spin v : line) {
      for (const Spin u : graph.neighbours(v)) loose -= distances[u] == distances[v] ? 0.5 : 0;
    }
    shells.breadth = std::max(shells.breadth, size + kLooseSite * std::max(loose, 0.0));
  }
  return shells;
}

}  // namespace

Distances::Distances(const Graph& graph, std::span<const Spin> seeds)
    : graph_(graph), distance_(graph.size(), Layers::kNowhere) {
  order_.reserve(graph.size());
  const auto visit = [&](Spin v, std::uint32_t distance) {
    if (distance_[v] != Layers::kNowhere) return;
    distance_[v] = distance;
    order_.push_back(v);
  };
  for (const Spin v : seeds) visit(v, 0);
  for (std::size_t next = 0; next != order_.size();) {
    const Spin v = order_[next++];
    for (const Spin u : graph.neighbours(v)) visit(u, distance_[v] + 1);
  }
  assert(order_.size() == graph.size());
}

Lines Distances::shells() const {
  Lines shells(distance_[order_.back()] + 1);
  for (const Spin v : order_) shells[distance_[v]].push_back(v);
  return shells;
}

Spin Distances::farthest_of(std::span<const Spin> spins) const {
  return std::ranges::max(spins, {}, [&](Spin v) {
    return std::pair(distance_[v], -static_cast<std::int64_t>(graph_.degree(v)));
  });
}

std::vector<Spin> Distances::path_from(Spin v) const {
  std::vector<Spin> path{v};
  while (distance_[path.back()] > 0) {
    path.push_back(std::ranges::min(graph_.neighbours(path.back()), {}, [&](Spin u) {
      return std::pair(distance_[u], graph_.degree(u));
    }));
  }
  return path;
}

std::pair<Spin, Spin> ends_of(const Graph& graph, std::span<const Spin> spins) {
  const Spin one = Distances(graph, spins.front()).farthest_of(spins);
  return {one, Distances(graph, one).farthest_of(spins)};
}

std::vector<Shells> shells_of_seeds(const Graph& graph, Run& run) {
  const Spin corner = Distances(graph, Distances(graph, Spin{0}).farthest()).farthest();
  const Distances from_corner(graph, corner);
  const Shells diagonals = shells_of(graph, from_corner, run);
  // The spins of a plane lie within a few times the root of their number.
  if (diagonals.breadth > kBroadestShell * std::sqrt(graph.size())) return {};

  // A diagonal first reaches its full length at a corner. Holes blur where that is.
  std::vector<std::vector<Spin>> seeds;
  std::vector<Spin> corners{corner};
  for (const double share : {1.0, 0.9}) {
    const auto [one, other] =
        ends_of(graph, diagonals.lines[first_as_broad_as(diagonals.lines, share)]);
    for (const Spin end : {one, other}) {
      if (std::ranges::find(corners, end) != corners.end()) continue;
      corners.push_back(end);
      seeds.push_back(from_corner.path_from(end));
    }
    if (run.should_stop()) return {};
  }
  if (std::vector<Spin> rim = rim_through(graph, corner); rim.size() > 1)
    seeds.push_back(std::move(rim));
  std::vector<Shells> all(seeds.size() + 1);
  all[0] = diagonals;
  run_tasks(run.threads(), seeds.size(), [&](std::size_t i, int /*worker*/) {
    if (!run.should_stop()) all[i + 1] = shells_of(graph, Distances(graph, seeds[i]), run);
  });
  if (run.stopped()) return {};
  std::ranges::stable_sort(all, {}, &Shells::breadth);
  return all;
}

}  // namespace spinbound
