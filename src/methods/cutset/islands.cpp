#include "methods/cutset/islands.hpp"

#include "base/runtime/parallel.hpp"
#include "engines/sweep/frontiers.hpp"
#include "engines/walk/beliefs.hpp"
#include "methods/cutset/tuning.hpp"

namespace spinbound {
namespace {

/// For each spin, next to a square lattice. A region that costs more to sweep is no island.
constexpr double kMostIslandCost = 3;
/// An island may take this many times its forecast.
constexpr double kIslandPatience = 8;

}  // namespace

Islands::Islands(const Graph& graph, double width, Scheduler& scheduler, Run& run)
    : width_(width), scheduler_(scheduler), run_(run), zone_(graph.size(), 0) {
  const CutsetTuning& tuning = run.tuning<CutsetTuning>();
  // In the core of an island, neither a spin's field nor any neighbour's outweighs its couplings.
  State strong(graph.size());
  State outside(graph.size());
  for_each_index(run.threads(), graph.size(), [&](Spin v) {
    strong[v] = std::abs(graph.field[v]) > graph.coupling_sum(v) ? 1 : 0;
  });
  for_each_index(run.threads(), graph.size(), [&](Spin v) {
    outside[v] = strong[v];
    for (const Spin u : graph.neighbours(v)) outside[v] |= strong[u];
  });
  run.count(2 * graph.extent() * kBeliefArcWork);

  Clusters cores(graph, outside, run.threads());
  Cluster core;
  for (const Spin root : cores.roots()) {
    if (run.should_stop()) break;
    cores.load(root, core);
    const Spin size = core.graph.size();
    if (size < tuning.least_island || 2 * size > graph.size()) continue;
    const std::vector<Frontiers> found = find_frontiers(core.graph, run);
    if (found.empty() || found[0].cost > kMostIslandCost * size) continue;
    // A core that is long and thin is no obstacle.
    if (found[0].breadth * found[0].breadth >= tuning.least_island) surround(graph, core.spins);
  }
  if (2 * spins_ > graph.size() && run.is_automatic()) spins_ = 0;
}

void Islands::surround(const Graph& graph, std::vector<Spin> core) {
  std::vector<Spin> next;
  for (int step = 0; step <= run_.tuning<CutsetTuning>().island_margin; ++step) {
    for (const Spin v : core) {
      if (std::exchange(zone_[v], kInland) == kInland) continue;
      ++spins_;
      for (const Spin u : graph.neighbours(v)) {
        if (zone_[u] == kInland) continue;
        zone_[u] = kShore;
        next.push_back(u);
      }
    }
    core = std::exchange(next, {});
  }
}

std::optional<Interval> Islands::log_z(const Cluster& cluster) const {
  const double share = cluster.graph.size() / spins_;
  Problem island{.graph = cluster.graph, .slack = cluster.slack};
  sort_rows(island.graph, run_.threads());
  Run run(run_, {"island"});
  LogZTargets targets(std::move(island), share * width_ / 2, run);
  scheduler_.start(&targets)->solve_within(kIslandPatience * share * work());
  return targets.width() < 1 ? std::optional(targets.bounds()) : std::nullopt;
}

}  // namespace spinbound
