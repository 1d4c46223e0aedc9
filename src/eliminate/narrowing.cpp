#include "eliminate/narrowing.hpp"

#include <numeric>

#include "eliminate/min_degree.hpp"
#include "eliminate/sweep.hpp"
#include "numeric/random.hpp"

namespace spinbound {
namespace {

void drop(Narrowing& narrowing, Edge edge) {
  narrowing.dropped.push_back(edge);
  narrowing.cost += std::abs(edge.coupling) * std::tanh(std::abs(edge.coupling));
}

/// The spins that are tied together as an order advances, in sets whose sizes bound the scopes.
class Fronts {
 public:
  explicit Fronts(Spin count) : parent_(count), size_(count, 1) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  void leave(Spin v) { --size_[root(v)]; }

  bool join_within(Spin a, Spin b, int width) {
    a = root(a);
    b = root(b);
    if (a == b) return true;
    if (size_[a] + size_[b] > width) return false;
    parent_[b] = a;
    size_[a] += size_[b];
    return true;
  }

 private:
  Spin root(Spin v) {
    while (parent_[v] != v) v = parent_[v] = parent_[parent_[v]];
    return v;
  }

  std::vector<Spin> parent_;
  std::vector<int> size_;
};

/// Follows a sweep, and drops each edge that would make a front too wide. It cuts a grid in strips.
Narrowing narrow_along(const Graph& graph, std::vector<Spin> order, int width) {
  Narrowing narrowing{std::move(order)};
  std::vector<Spin> place(graph.size());
  for (const Spin i : graph.spins()) place[narrowing.order[i]] = i;
  Fronts fronts(graph.size());
  std::vector<Edge> later;
  for (const Spin v : narrowing.order) {
    fronts.leave(v);
    later.clear();
    for (const Arc arc : graph.arcs(v)) {
      if (place[graph.to[arc]] > place[v]) later.push_back({v, graph.to[arc], graph.coupling[arc]});
    }
    // The edges that reach furthest go first, so that a front moves on before it widens.
    std::sort(later.begin(), later.end(),
              [&](const Edge& a, const Edge& b) { return place[a.v] > place[b.v]; });
    for (const Edge& edge : later) {
      if (fronts.join_within(v, edge.v, width)) {
        narrowing.kept.push_back(edge);
      } else {
        drop(narrowing, edge);
      }
    }
  }
  return narrowing;
}

/// Takes spins out, in the order of `priority`, whenever minimum degree gets stuck.
Narrowing narrow_at_spins(const Graph& graph, int width, const std::vector<double>& priority) {
  std::vector<Spin> candidates(graph.size());
  std::iota(candidates.begin(), candidates.end(), 0);
  std::stable_sort(candidates.begin(), candidates.end(),
                   [&](Spin a, Spin b) { return priority[a] > priority[b]; });
  MinDegree min_degree;
  min_degree.start(graph, width);
  Narrowing narrowing;
  std::vector<Spin> rest;
  for (auto next = candidates.begin(); !min_degree.eliminate(rest); ++next) {
    while (!min_degree.is_left(*next)) ++next;
    min_degree.pin(*next);
    narrowing.order.push_back(*next);
  }
  const std::size_t taken_out = narrowing.order.size();
  narrowing.order.insert(narrowing.order.end(), rest.begin(), rest.end());

  std::vector<bool> done(graph.size());
  std::vector<Edge> later;
  for (const Spin i : graph.spins()) {
    const Spin v = narrowing.order[i];
    done[v] = true;
    later.clear();
    for (const Arc arc : graph.arcs(v)) {
      if (!done[graph.to[arc]]) later.push_back({v, graph.to[arc], graph.coupling[arc]});
    }
    std::stable_sort(later.begin(), later.end(), [](const Edge& a, const Edge& b) {
      return std::abs(a.coupling) > std::abs(b.coupling);
    });
    for (std::size_t k = 0; k < later.size(); ++k) {
      if (i >= taken_out || k == 0) {
        narrowing.kept.push_back(later[k]);
      } else {
        drop(narrowing, later[k]);
      }
    }
  }
  return narrowing;
}

}  // namespace

State Narrowing::cutset() const {
  State marked(order.size(), 0);
  for (const Edge& edge : dropped) {
    if (marked[edge.v] == 0) marked[edge.u] = 1;
  }
  return marked;
}

Narrowing narrow_by_edges(const Graph& graph, int width) {
  std::vector<Spin> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  Narrowing best = narrow_along(graph, order, width);
  const auto consider = [&](Narrowing other) {
    if (other.cost < best.cost) best = std::move(other);
  };
  for (int sweep = 0; sweep < 2 && graph.size() > 0; ++sweep) {
    breadth_first_order(graph, sweep == 0 ? 0 : order.back(), order);
    consider(narrow_along(graph, order, width));
  }
  constexpr Spin kMaxMinDegreeSpins = 200'000;
  if (graph.size() <= kMaxMinDegreeSpins) {
    std::vector<double> degree(graph.size());
    for (const Spin v : graph.spins())
      degree[v] = graph.degree(v) - graph.pull(v) / (graph.pull(v) + 1);
    consider(narrow_at_spins(graph, width, degree));
  }
  return best;
}

Narrowing narrow_at_random(const Graph& graph, int width, std::uint64_t variant) {
  RandomStream random({.index = variant, .pilot = true}, Purpose::kGraph);
  std::vector<double> priority(graph.size());
  for (double& p : priority) p = random.uniform();
  return narrow_at_spins(graph, width, priority);
}

}  // namespace spinbound
