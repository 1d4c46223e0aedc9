#include "engines/theory/walk_counts.hpp"

#include <array>

#include "base/numeric/random.hpp"

namespace spinbound {
namespace {

/// The search for a weak walk gives up after these.
constexpr std::uint64_t kMostPathSteps = 300'000'000;

/// A walk scores +1 for each weak spin and -1 for each strong one. The best score of each length is
/// found in turn, and prunes the search for the next.
class WeakWalkSearch {
 public:
  WeakWalkSearch(const Graph& graph, std::span<const std::int8_t> strong, Run& run)
      : graph_(graph), strong_(strong), run_(run), on_walk_(graph.size()) {}

  std::optional<bool> no_positive_score(int length) {
    for (int spins = 1; spins < length && !gave_up_; ++spins) {
      // One more spin changes the score by one, up or down. Below 0 the bound is good enough, and
      // a sharper one would take a long search for the few weak spins.
      const int above = best_.back() + 1;
      best_.push_back(above < 0 || exists(spins, above) ? above : above - 2);
    }
    const bool found = !gave_up_ && exists(length, 1);
    return gave_up_ ? std::nullopt : std::optional(!found);
  }

 private:
  bool exists(int spins, int score) {
    for (const Spin v : graph_.spins()) {
      if (extend(v, spins, score)) return true;
    }
    return false;
  }

  /// Whether some walk of `spins` from v, off the current one, scores at least `score`.
  bool extend(Spin v, int spins, int score) {
    if (++steps_ % 65536 == 0) gave_up_ |= steps_ > kMostPathSteps || run_.should_stop();
    score -= strong_[v] != 0 ? -1 : 1;
    if (gave_up_ || score > best_[spins - 1]) return false;
    if (spins == 1) return true;
    on_walk_[v] = true;
    const std::span<const Spin> onward = graph_.neighbours(v);
    const bool found = std::any_of(onward.begin(), onward.end(), [&](Spin u) {
      return !on_walk_[u] && extend(u, spins - 1, score);
    });
    on_walk_[v] = false;
    return found;
  }

  const Graph& graph_;
  std::span<const std::int8_t> strong_;
  Run& run_;
  std::vector<bool> on_walk_;
  std::vector<int> best_{0};  // No walk of i spins scores more than best_[i].
  std::uint64_t steps_ = 0;
  bool gave_up_ = false;
};

}  // namespace

std::optional<bool> every_walk_is_half_strong(const Graph& graph,
                                              std::span<const std::int8_t> strong, int length,
                                              Run& run) {
  return length == 0 ? true : WeakWalkSearch(graph, strong, run).no_positive_score(length);
}

double estimate_growth_rate(const Graph& graph) {
  // Knuth's estimate: along a random walk, the product of the choices has the count as its mean.
  constexpr int kSteps = 12;
  constexpr double kMaxLooks = 2e7;
  std::array<double, kSteps + 1> count{};
  RandomStream random({.pilot = true}, Purpose::kGraph);
  std::vector<Spin> walk;
  std::vector<Spin> choices;
  double looks = 0;
  for (int trial = 0; trial < 20'000 && graph.size() > 0 && looks < kMaxLooks; ++trial) {
    walk.assign(1, static_cast<Spin>(random.below(graph.size())));
    for (double product = 1; product > 0 && walk.size() <= count.size();) {
      count[walk.size() - 1] += product;
      choices.clear();
      for (const Spin u : graph.neighbours(walk.back())) {
        if (std::find(walk.begin(), walk.end(), u) == walk.end()) choices.push_back(u);
      }
      looks += graph.degree(walk.back());
      product *= static_cast<double>(choices.size());
      if (!choices.empty()) walk.push_back(choices[random.below(choices.size())]);
    }
  }
  int last = kSteps;
  while (last > 0 && count[last] == 0) --last;
  const int middle = last / 2;
  return last == 0 ? 0 : std::pow(count[last] / count[middle], 1.0 / (last - middle));
}

}  // namespace spinbound
