#include "methods/anneal/cold_start.hpp"

#include "base/numeric/functions.hpp"
#include "engines/flow/min_cut.hpp"
#include "methods/anneal/exact_starts.hpp"
#include "model/sets.hpp"

namespace spinbound {
namespace {

/// The noise on each field is uniform, up to a size between these, times the mean |J|.
constexpr double kLeastNoise = 0.15;
constexpr double kMostNoise = 0.6;
/// Couplings are weakened by up to this share, as heat would do.
constexpr double kMostWeakening = 0.1;
/// The search for a good state may take this many times a minimum cut's forecast.
constexpr double kStatePatience = 32;
/// In passes. Further droplets would make their moves too rare.
constexpr double kMostDropletWork = 32;
/// Of an excitation that mostly follows the edges of others.
constexpr double kMostVariantCost = 5;
/// Of the good states under noise...
constexpr std::size_t kMostNoisyStates = 128;
/// ...and of those that cut the ties. The others give only droplets.
constexpr std::size_t kMostTiedStates = 32;
/// For the tied model's ln Z.
constexpr double kTiedEps = 1e-5;
/// The tied model may take this much work...
constexpr double kTiedWork = 5e7;
/// ...and this much for each spin and arc of the whole.
constexpr double kTiedArcWork = 1000;
/// A sample of it may take this many passes of a batch.
constexpr double kMostDrawPasses = 8;

/// The best state that the scheduler finds soon.
State quick_optimum(const Graph& graph, Scheduler& scheduler, Run& outer) {
  Run run(outer, {});
  OptimumTargets targets(graph, kInfinity, run);
  scheduler.start(&targets)->solve_within(kStatePatience * kCutArcWork * graph.extent());
  return targets.result().state;
}

Graph with_noise(Graph graph, RandomStream& random) {
  double sizes = 0;
  const double weakening = 1 - kMostWeakening * random.uniform();
  for (double& coupling : graph.coupling) sizes += std::abs(coupling *= weakening);
  const double noise = std::lerp(kLeastNoise, kMostNoise, random.uniform()) * sizes /
                       static_cast<double>(graph.coupling.size() + 1);
  for (double& field : graph.field) field += noise * (2 * random.uniform() - 1);
  return graph;
}

}  // namespace

double frustration(const Graph& graph) {
  const State signs =
      signs_along_forest(graph, [&](Arc arc) { return graph.coupling[arc] < 0 ? -1 : 1; });
  double all = kUnderflow;
  double negative = 0;
  double broken = 0;
  for (const Spin v : graph.spins()) {
    for (const Arc arc : graph.arcs(v)) {
      const double coupling = graph.coupling[arc];
      all += std::abs(coupling);
      negative += std::max(-coupling, 0.0);
      broken += std::max(-coupling * signs[v] * signs[graph.to[arc]], 0.0);
    }
  }
  return std::min(negative, broken) / all;
}

double ColdStart::work(const Graph& graph, std::size_t good_states) {
  return kCutArcWork * graph.extent() *
             static_cast<double>(std::min(good_states, kMostNoisyStates)) +
         excitation_work(graph) * static_cast<double>(good_states);
}

std::unique_ptr<ColdStart> ColdStart::make(const Landscape& landscape, std::size_t good_states,
                                           std::uint64_t seed, Scheduler& scheduler, Run& run) {
  const Graph& graph = landscape.graph;
  auto start = std::make_unique<ColdStart>(landscape);
  start->add_droplet(landscape.order);
  const State best = quick_optimum(graph, scheduler, run);
  const std::size_t count = std::min(good_states, kMostNoisyStates);
  const Buffer<std::uint8_t> breaker =
      start->compare_good_states(best, count, seed, scheduler, run);
  const auto broken_by_first = [&](std::size_t states) {
    State broken(breaker.size());
    std::ranges::transform(breaker, broken.begin(), [&](std::size_t i) { return i < states; });
    return broken;
  };
  for (auto states = std::min(count, kMostTiedStates); states > 0 && !run.should_stop();
       states /= 2) {
    start->tie(best, broken_by_first(states));
    if (!start->solve_tied(best, scheduler, run)) continue;
    start->add_excitations(find_excitations(landscape, best, good_states, seed, run),
                           broken_by_first(count));
    start->path_.droplets.hold_by(start->path_.base);
    return start;
  }
  return nullptr;
}

bool ColdStart::add_droplet(std::span<const Spin> spins) {
  if (path_.droplets.work() > kMostDropletWork * path_.landscape.pass_work) return false;
  if (spins.size() > 1) path_.droplets.add(path_.landscape.graph, spins);
  return true;
}

Buffer<std::uint8_t> ColdStart::compare_good_states(const State& best, std::size_t count,
                                                    std::uint64_t seed, Scheduler& scheduler,
                                                    Run& run) {
  const Graph& graph = path_.landscape.graph;
  Buffer<std::uint8_t> breaker(graph.to.size(), count);
  State same(graph.size());
  RandomStream random({seed, 0}, Purpose::kEstimates);
  for (std::uint8_t i = 1; i < count && !run.should_stop(); ++i) {
    std::ranges::transform(quick_optimum(with_noise(graph, random), scheduler, run), best,
                           same.begin(), std::equal_to());
    for (const Spin v : graph.spins()) {
      for (const Arc arc : graph.arcs(v)) {
        if (same[v] != same[graph.to[arc]]) breaker[arc] = std::min(breaker[arc], i);
      }
    }
    for_each_set(
        graph, same, [](Spin, Arc) { return true; },
        [&](std::span<const Spin> spins) { add_droplet(spins); });
  }
  return breaker;
}

void ColdStart::add_excitations(std::span<const Excitation> excitations, State known) {
  const Graph& graph = path_.landscape.graph;
  for (const auto& [spins, cost, is_late] : excitations) {
    double balance = 0;  // Of the arcs out of it that are new, over the others.
    for (const Spin v : spins) {
      for (const Arc arc : graph.arcs(v)) {
        if (std::ranges::binary_search(spins, graph.to[arc])) continue;
        balance += known[arc] == 0 ? 1 : -1;
        known[arc] = known[graph.arc_between(graph.to[arc], v)] = 1;
      }
    }
    // Any other is a variant of some that are known, and single flips are likely to get there.
    const bool is_new = balance >= 0;
    const bool is_added = (is_new || cost < kMostVariantCost) && add_droplet(spins);
    if (is_new && (is_late || !is_added)) doubt_ += logistic(-cost);
  }
}

void ColdStart::tie(const State& best, const State& broken) {
  const Graph& graph = path_.landscape.graph;
  block_of_.resize(graph.size());
  blocks_ = 0;
  for_each_set(
      graph, State(graph.size(), 0), [&](Spin, Arc arc) { return broken[arc] == 0; },
      [&](std::span<const Spin> block) {
        for (const Spin v : block) block_of_[v] = {blocks_, best[v]};
        ++blocks_;
      });

  // Every tie has size 1, so that no neck of a block gives way before the first step.
  RealTerms ties{graph, Buffer<double>(graph.size(), 0), Buffer<double>(graph.to.size(), 0)};
  for (const Spin v : graph.spins()) {
    for (const Arc arc : graph.arcs(v)) {
      const Spin u = graph.to[arc];
      if (broken[arc] == 0) ties.coupling[arc] = best[u] * best[v];
    }
  }
  path_.base = path_.landscape.tabulate(std::move(ties));
}

bool ColdStart::solve_tied(const State& best, Scheduler& scheduler, Run& run) {
  const Graph& graph = path_.landscape.graph;
  const double work = kTiedWork + kTiedArcWork * graph.extent();
  Problem tied;
  tied.graph = contract(graph, block_of_, blocks_, tied.slack);
  for (double& field : tied.graph.field) field *= kColdBeta;
  for (double& coupling : tied.graph.coupling) coupling *= kColdBeta;
  tied.constant.add(kColdBeta * log_weight(graph, best, 1).value() -
                    log_weight(tied.graph, State(blocks_, 1), 1).value());
  Run inner(run, {});
  LogZTargets targets(tied, kTiedEps, inner);
  scheduler.start(&targets)->solve_within(work);
  if (!targets.is_done()) return false;
  log_z_ = targets.estimate();
  source_ = scheduler.samples_of(tied.graph, run, static_cast<double>(run.max_memory()) / 8);
  return source_->prepare(work) == Ending::kReached &&
         source_->work_per_draw() <= kMostDrawPasses * path_.landscape.pass_work;
}

StartSamples ColdStart::draw(std::size_t batches, std::uint64_t seed, Run& run) {
  std::vector<Buffer<Lanes>> drawn(batches);
  const Ending ending = draw_batches(*source_, blocks_, seed, drawn);
  run.set_stage(kAnnealingStep);
  if (ending != Ending::kReached) return nullptr;
  return [this, drawn = std::move(drawn)](std::size_t batch) {
    const Buffer<Lanes>& blocks = drawn[batch % drawn.size()];
    Buffer<Lanes> spins(block_of_.size());
    std::ranges::transform(block_of_, spins.begin(), [&](Tie tie) {
      return blocks[tie.block] ^ (tie.sign > 0 ? 0 : kAllLanes);
    });
    return spins;
  };
}

}  // namespace spinbound
