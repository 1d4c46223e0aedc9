#include "engines/sweep/line_order.hpp"

#include "engines/sweep/distances.hpp"

namespace spinbound {
namespace {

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

}  // namespace

LineOrder::LineOrder(const Graph& graph, Lines lines, std::size_t start)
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

void LineOrder::sort_by(const std::vector<double>& key, std::size_t line) {
  std::ranges::stable_sort(lines_[line], {}, [&](Spin v) { return key[v]; });
}

void LineOrder::inherit() {
  place_.assign(graph_.size(), kNoGuess);
  for (std::size_t known = start_; known + 1 < lines_.size(); ++known) extend(known, 1);
  for (std::size_t known = start_; known > 0; --known) extend(known, -1);
}

// With the known line held at its ranks, the lines ahead relax toward the mean of their neighbours.
// In a planar graph that gives the planar order, as in Tutte's drawings.
void LineOrder::extend(std::size_t known, int direction) {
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

// The line is still in the order of the coordinate, so a stray joins the spin next to it there.
void LineOrder::place_strays(std::span<const Spin> line) {
  const auto placed = std::ranges::find_if(line, [&](Spin v) { return !std::isnan(place_[v]); });
  double last = placed != line.end() ? place_[*placed] : 0;
  for (const Spin v : line) {
    if (std::isnan(place_[v])) place_[v] = last;
    last = place_[v];
  }
}

}  // namespace spinbound
