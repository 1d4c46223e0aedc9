#include "engines/sweep/frontiers.hpp"

#include <optional>

#include "engines/sweep/line_order.hpp"
#include "engines/sweep/seeds.hpp"
#include "engines/sweep/transfer.hpp"

namespace spinbound {
namespace {

/// For each spin, next to a square lattice. No better order is sought.
constexpr double kGoodCost = 1.3;
/// The work of trying one order, in passes over the graph.
constexpr double kOrderingPasses = 30;
/// Frontiers across the best are kept if they score within this factor.
constexpr double kSecondHeading = 8;

/// Bonds grow nearly as the square of the breadth, and work as the cube of the bond.
double score(double cost, double breadth) { return cost * std::pow(breadth, 5); }
double score(const Frontiers& frontiers) { return score(frontiers.cost, frontiers.breadth); }

/// Infinite if a step carries too many spins.
double cost_of(const Graph& graph, const Lines& lines, Run& run) {
  const Layers layers(graph, lines);
  if (!layers.is_valid()) return kInfinity;
  double cost = 0;
  Transfer transfer;
  for (std::uint32_t layer = 1; layer < layers.size(); ++layer) {
    // Passes go both ways, at much the same cost.
    const std::uint32_t from = layer - layer % 2;
    if (run.should_stop() || !transfer.plan(layers, from, 2 * layer - 1 - from)) return kInfinity;
    cost += transfer.cost() / Transfer::kSquareCost;
  }
  return cost;
}

/// Tries several orders of the lines, until one is good enough.
Frontiers put_in_order(const Graph& graph, const Shells& shells, Run& run) {
  Frontiers best{{}, kInfinity, shells.breadth};
  const auto is_good = [&](const Lines& lines) {
    run.count(kOrderingPasses * graph.extent() * kFrontierArcWork);
    if (const double cost = cost_of(graph, lines, run); cost < best.cost) {
      best = {lines, cost, shells.breadth};
    }
    return best.cost <= kGoodCost * graph.size() || run.stopped();
  };
  for (const std::size_t start : {shells.broadest, std::size_t{0}}) {
    LineOrder order(graph, shells.lines, start);
    if (is_good(order.lines())) break;
    order.inherit();
    if (is_good(order.lines()) || start == 0 || shells.lines[0].size() == 1) break;
  }
  return best;
}

/// The best of those that pass `test`, if its score is below `limit`. It takes out all that it
/// tries.
template <class Test>
std::optional<Frontiers> best_of(const Graph& graph, std::vector<Shells>& candidates, double limit,
                                 const Test& test, Run& run) {
  std::optional<Frontiers> best;
  for (Shells& shells : candidates) {
    const double at_best = score(kGoodCost * graph.size(), shells.breadth);
    if (at_best >= limit || shells.lines.empty() || run.stopped() || !test(shells)) continue;
    Frontiers found = put_in_order(graph, shells, run);
    shells.lines.clear();
    if (score(found) >= limit) continue;
    limit = score(found);
    best = std::move(found);
  }
  return best;
}

/// The most that the couplings of one step go against the fields at their ends. A domain wall that
/// runs along a frontier is what a gauge fits worst.
double longest_wall(const Graph& graph, const Lines& lines) {
  State behind(graph.size(), 0);
  double longest = 0;
  for (const std::vector<Spin>& line : lines) {
    double wall = 0;
    for (const Spin v : line) {
      for (const Arc arc : graph.arcs(v)) {
        const double agreement = graph.coupling[arc] * graph.field[graph.to[arc]] * graph.field[v];
        wall += behind[graph.to[arc]] != 0 && agreement < 0 ? std::abs(graph.coupling[arc]) : 0;
      }
    }
    for (const Spin v : line) behind[v] = 1;
    longest = std::max(longest, wall);
  }
  return longest;
}

}  // namespace

std::vector<Frontiers> find_frontiers(const Graph& graph, Run& run) {
  std::vector<Shells> candidates = shells_of_seeds(graph, run);
  const auto any = [](const Shells& /*shells*/) { return true; };
  std::optional<Frontiers> best = best_of(graph, candidates, kInfinity, any, run);
  if (!best) return {};

  Buffer<std::uint32_t> line_of(graph.size());
  for (std::uint32_t line = 0; line < best->lines.size(); ++line) {
    for (const Spin v : best->lines[line]) line_of[v] = line;
  }
  const auto runs_across = [&](const Shells& shells) {
    const std::vector<Spin>& line = shells.lines[shells.broadest];
    const auto [first, last] = std::ranges::minmax(line, {}, [&](Spin v) { return line_of[v]; });
    return 2 * (line_of[last] - line_of[first] + 1) > line.size();
  };
  const double limit = kSecondHeading * score(*best);
  std::optional<Frontiers> across = best_of(graph, candidates, limit, runs_across, run);
  if (run.stopped()) return {};

  std::vector<Frontiers> found;
  found.push_back(std::move(*best));
  if (!across) return found;
  found.push_back(std::move(*across));
  const auto promise = [&](const Frontiers& frontiers) {
    return score(frontiers) * (1 + longest_wall(graph, frontiers.lines));
  };
  if (promise(found[1]) < promise(found[0])) std::swap(found[0], found[1]);
  return found;
}

}  // namespace spinbound
