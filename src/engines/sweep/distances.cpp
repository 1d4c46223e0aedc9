#include "engines/sweep/distances.hpp"

#include <cassert>

namespace spinbound {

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

}  // namespace spinbound
