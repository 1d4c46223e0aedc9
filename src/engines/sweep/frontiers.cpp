#include "engines/sweep/frontiers.hpp"

#include <optional>

#include "base/runtime/parallel.hpp"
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
  constexpr std::size_t kLayersAtOnce = 16;
  return sum_pieces(run.threads(), layers.size() - 1, kLayersAtOnce, [&](Piece piece) {
    double cost = 0;
    Transfer transfer;
    for (auto layer = static_cast<std::uint32_t>(piece.begin + 1); layer <= piece.end; ++layer) {
      // Passes go both ways, at much the same cost.
      const std::uint32_t from = layer - layer % 2;
      if (run.should_stop() || !transfer.plan(layers, from, 2 * layer - 1 - from)) return kInfinity;
      cost += transfer.cost() / Transfer::kSquareCost;
    }
    return cost;
  });
}

/// Enough to tell apart spins with the same parent, by their other neighbours.
constexpr int kSmoothingRounds = 4;
constexpr std::size_t kLinesAhead = 3;

/// Of the values at `v` and its neighbours, leaving out NaN.
double local_mean(const Graph& graph, const std::vector<double>& values, Spin v) {
  double total = 0;
  double count = 0;
  const auto add = [&](double value) {
    total += std::isnan(value) ? 0 : value;
    count += std::isnan(value) ? 0 : 1;
  };
  add(values[v]);
  for (const Spin u : graph.neighbours(v)) add(values[u]);
  return count > 0 ? total / count : kNoGuess;
}

/// Puts the spins of each layer in an order in which edges are short, from the graph alone.
class LineOrder {
 public:
  /// Orders every line by a coordinate that runs along line `start`: the distance from one of its
  /// ends, less that from the other, smoothed. The graph must be connected.
  LineOrder(const Graph& graph, Lines lines, std::size_t start)
      : graph_(graph), lines_(std::move(lines)), start_(start), coordinate_(graph.size()) {
    const auto [one, other] = ends_of(graph, lines_[start]);
    const Distances from_one(graph, one);
    const Distances from_other(graph, other);
    for (const Spin v : graph.spins()) {
      coordinate_[v] = static_cast<double>(from_one[v]) - from_other[v];
    }
    std::vector<double> smoother(graph.size());
    for (int round = 0; round < kSmoothingRounds; ++round) {
      for (const Spin v : graph.spins()) smoother[v] = local_mean(graph, coordinate_, v);
      coordinate_.swap(smoother);
    }
    for (std::size_t line = 0; line < lines_.size(); ++line) sort_by(coordinate_, line);
  }

  /// Orders the other lines anew, outward from `start`, each after the one before it. This holds
  /// up far from `start`, where the coordinate fades.
  void inherit() {
    place_.assign(graph_.size(), kNoGuess);
    for (std::size_t known = start_; known + 1 < lines_.size(); ++known) extend(known, 1);
    for (std::size_t known = start_; known > 0; --known) extend(known, -1);
  }

  [[nodiscard]] const Lines& lines() const { return lines_; }

 private:
  void sort_by(const std::vector<double>& key, std::size_t line) {
    std::ranges::stable_sort(lines_[line], {}, [&](Spin v) { return key[v]; });
  }

  /// Orders the line after `known`, in the given direction.
  /// With the known line held at its ranks, the lines ahead relax toward the mean of their
  /// neighbours. In a planar graph that gives the planar order, as in Tutte's drawings.
  void extend(std::size_t known, int direction) {
    const std::size_t ahead =
        std::min(kLinesAhead, direction > 0 ? lines_.size() - 1 - known : known);
    const auto line_at = [&](std::size_t steps) -> const auto& {
      return lines_[known + direction * steps];
    };
    double rank = 0;
    for (const Spin v : line_at(0)) place_[v] = rank++;
    std::vector<double> relaxed;
    for (int round = 0; round < kSmoothingRounds; ++round) {
      for (std::size_t steps = 1; steps <= ahead; ++steps) {
        relaxed.clear();
        for (const Spin v : line_at(steps)) relaxed.push_back(local_mean(graph_, place_, v));
        for (std::size_t i = 0; i < relaxed.size(); ++i) place_[line_at(steps)[i]] = relaxed[i];
      }
    }
    place_strays(line_at(1));
    sort_by(place_, known + direction);
    for (std::size_t steps = 0; steps <= ahead; ++steps) {
      for (const Spin v : line_at(steps)) place_[v] = kNoGuess;
    }
  }

  /// For spins that have no path to the known line within the lines that were looked at.
  /// The line is still in the order of the coordinate, so a stray joins the spin next to it there.
  void place_strays(std::span<const Spin> line) {
    const auto placed = std::ranges::find_if(line, [&](Spin v) { return !std::isnan(place_[v]); });
    double last = placed != line.end() ? place_[*placed] : 0;
    for (const Spin v : line) {
      if (std::isnan(place_[v])) place_[v] = last;
      last = place_[v];
    }
  }

  const Graph& graph_;
  Lines lines_;
  std::size_t start_;
  std::vector<double> coordinate_;  // For each spin.
  std::vector<double> place_;       // During extend(), in the known line's units; otherwise NaN.
};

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
