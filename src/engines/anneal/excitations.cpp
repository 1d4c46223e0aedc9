#include "engines/anneal/excitations.hpp"

#include <set>

#include "base/runtime/parallel.hpp"
#include "engines/anneal/batch.hpp"
#include "model/sets.hpp"

namespace spinbound {
namespace {

/// A costlier excitation is too rare to matter.
constexpr double kMostCost = 10;
/// Single flips soon cross a lower barrier.
constexpr double kLeastBarrier = 1.5;
/// A larger excitation is taken to have a high one.
constexpr std::size_t kMostSpinsToUndo = 32;

// In passes.
constexpr int kCoolingPasses = 24;
constexpr int kQuenchingPasses = 6;
/// Of beta, in the quench.
constexpr double kQuench = kMostMix;
/// So many batches share the threads, and wait for each other.
constexpr std::size_t kBatchesAtOnce = 32;

/// The highest point on the way back to `state`, if the cheapest spin always goes next.
double barrier_of(const Graph& graph, State& state, std::vector<Spin> spins) {
  if (spins.size() > kMostSpinsToUndo) return kInfinity;
  for (const Spin v : spins) state[v] *= -1;
  double height = 0;
  double highest = 0;
  while (!spins.empty()) {
    const auto next =
        std::ranges::min_element(spins, {}, [&](Spin v) { return graph.flip_cost(state, v); });
    highest = std::max(highest, height += graph.flip_cost(state, *next));
    state[*next] *= -1;
    spins.erase(next);
  }
  return highest;
}

/// For each spin: the lanes in which it ends up unlike `best`, after cooling from `beta`.
Buffer<Lanes> heat_and_quench(const Landscape& landscape, const State& best, double beta,
                              Draw draw) {
  Buffer<Lanes> spins(best.size());
  std::ranges::transform(best, spins.begin(), [](int value) { return value > 0 ? kAllLanes : 0; });
  const Path path{landscape};
  Batch batch(path, spins, beta, draw);
  for (int i = 0; i < kCoolingPasses; ++i)
    batch.step_to(std::pow(beta, 1 - std::pow(static_cast<double>(i) / kCoolingPasses, 2)), false);
  for (int i = 1; i <= kQuenchingPasses; ++i) batch.step_to(kQuench * i / kQuenchingPasses, false);
  std::ranges::transform(spins, batch.spins(), spins.begin(), std::bit_xor());
  return spins;
}

/// The cheap connected sets of the spins that are `flipped` in any one lane.
std::vector<Excitation> cheap_sets(const Graph& graph, const State& best, Buffer<Lanes> flipped) {
  std::vector<Excitation> found;
  Buffer<Lanes> left = flipped;
  std::vector<Spin> set;
  for (const Spin root : graph.spins()) {
    while (left[root] != 0) {
      const Lanes lane = left[root] & -left[root];
      left[root] ^= lane;
      double cost = 0;
      grow_set(graph, root, set, [&](Spin v, Arc arc) {
        const Spin u = graph.to[arc];
        if ((flipped[u] & lane) == 0) cost += 2 * best[v] * best[u] * graph.coupling[arc];
        return (std::exchange(left[u], left[u] & ~lane) & lane) != 0;
      });
      for (const Spin v : set) cost += 2 * best[v] * graph.field[v];
      if (set.size() == 1 || cost > kMostCost) continue;
      std::ranges::sort(set);
      found.push_back({set, cost});
    }
  }
  return found;
}

}  // namespace

double excitation_work(const Graph& graph) {
  return 2 * (kCoolingPasses + kQuenchingPasses) * batch_pass_work(graph);
}

std::vector<Excitation> find_excitations(const Landscape& landscape, const State& best,
                                         std::size_t batches, std::uint64_t seed, Run& run) {
  const Graph& graph = landscape.graph;
  double sizes = 0;
  for (const double coupling : graph.coupling) sizes += std::abs(coupling);
  // At this beta no order lasts, even in mean-field theory.
  const double hottest = std::min(graph.size() / (sizes + kUnderflow), 1.0);

  std::vector<Excitation> all;
  std::set<std::vector<Spin>> seen;
  State state = best;
  for (std::size_t first = 0; first < batches && !run.should_stop(); first += kBatchesAtOnce) {
    std::vector<std::vector<Excitation>> found(std::min(kBatchesAtOnce, batches - first));
    run_tasks(run.threads(), found.size(), [&](std::size_t i, int /*worker*/) {
      if (run.should_stop()) return;
      const Draw draw{seed, first + i};
      const double beta = hottest * std::pow(4, RandomStream(draw, Purpose::kAnneal, 3).uniform());
      found[i] =
          cheap_sets(graph, best, heat_and_quench(landscape, best, std::min(beta, 1.0), draw));
    });
    run.count(static_cast<double>(found.size()) * excitation_work(graph));
    for (std::size_t i = 0; i < found.size(); ++i) {
      for (Excitation& one : found[i]) {
        if (!seen.insert(one.spins).second || barrier_of(graph, state, one.spins) < kLeastBarrier)
          continue;
        one.is_late = 2 * (first + i) >= batches;
        all.push_back(std::move(one));
      }
    }
  }
  return all;
}

}  // namespace spinbound
