#include "engines/eliminate/front_orders.hpp"

#include <queue>
#include <tuple>

namespace spinbound {

void breadth_first_order(const Graph& graph, Spin start, std::vector<Spin>& order) {
  std::vector<bool> seen(graph.size());
  order.clear();
  const auto visit = [&](Spin v) {
    if (!seen[v]) order.push_back(v);
    seen[v] = true;
  };
  visit(start);
  for (Spin next = 0, unseen = 0; next < graph.size(); ++next) {
    while (next == order.size()) visit(unseen++);
    for (const Spin u : graph.neighbours(order[next])) visit(u);
  }
}

void smallest_front_order(const Graph& graph, Spin start, std::vector<Spin>& order) {
  using Entry = std::tuple<std::uint32_t, Spin, Spin>;  // New spins, time of arrival, spin.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front;
  std::vector<Spin> arrival(graph.size(), kNoSpin);
  std::vector<std::uint32_t> unseen_around(graph.size());
  std::vector<bool> done(graph.size());
  for (const Spin v : graph.spins()) unseen_around[v] = graph.degree(v);

  Spin arrivals = 0;
  const auto visit = [&](Spin v) {
    if (arrival[v] != kNoSpin) return;
    arrival[v] = arrivals++;
    front.emplace(unseen_around[v], arrival[v], v);
    for (const Spin u : graph.neighbours(v)) {
      --unseen_around[u];
      if (arrival[u] != kNoSpin && !done[u]) front.emplace(unseen_around[u], arrival[u], u);
    }
  };
  order.clear();
  visit(start);
  for (Spin unseen = 0; order.size() < graph.size();) {
    while (front.empty()) visit(unseen++);
    const Spin v = std::get<2>(front.top());
    front.pop();
    if (done[v]) continue;
    done[v] = true;
    order.push_back(v);
    for (const Spin u : graph.neighbours(v)) visit(u);
  }
}

}  // namespace spinbound
