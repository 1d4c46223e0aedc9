#include "solve/optimum.hpp"

#include "chain/anneal.hpp"
#include "eliminate/mean_cutset.hpp"
#include "eliminate/mini_buckets.hpp"
#include "flow/roof.hpp"
#include "model/problem.hpp"
#include "solve/costs.hpp"
#include "solve/exact.hpp"

namespace spinbound {
namespace {

/// Annealing, then exact optimisation of all but a random cutset, again and again.
State search(const Graph& graph, double effort, Run& run) {
  run.set_stage("searching");
  const double size = graph.size() + static_cast<double>(graph.to.size()) / 4;
  const int sweeps = static_cast<int>(std::clamp(1e7 * effort / size, 10.0, 1e4 * effort));
  const int rounds = static_cast<int>(std::min(3e4 * effort / size, 10 * effort));
  const int width = std::min(9, std::ilogb(static_cast<double>(run.max_memory()) / 64 / size));
  std::array<State, 2> tries;
  run_tasks(run.threads(), tries.size(), [&](std::size_t attempt, int /*worker*/) {
    tries[attempt] = anneal(graph, sweeps, attempt, run);
    for (int round = 0; round < rounds && width > 0 && !run.should_stop(); ++round) {
      MeanCutset(graph, narrow_at_random(graph, width, 2 * round + attempt), run)
          .improve(tries[attempt]);
    }
  });
  const auto weight = [&](const State& state) { return log_weight(graph, state, 1).value(); };
  return std::move(tries[weight(tries[1]) > weight(tries[0]) ? 1 : 0]);
}

/// Mini-buckets at a falling temperature, which smooths the descent.
double bound_best_weight(const Graph& graph, const State& state, double known, Run& run) {
  run.set_stage("bounding");
  Sum every_term;
  std::vector<float> beliefs(graph.size());
  for (const Spin v : graph.spins()) {
    every_term.add(std::abs(graph.field[v]), graph.pull(v) / 2);
    beliefs[v] = static_cast<float>(std::min(graph.pull(v) / 2, 1e12) * state[v]);
  }
  double bound = every_term.bounds().hi;
  const double typical = std::min(1.0, bound / graph.size());
  const PlanLimits limits{static_cast<double>(run.max_memory()), true};
  for (const int width : {2, 8, 14}) {
    if (run.should_stop() || bound - known <= 1e-9 * typical) break;
    MiniBuckets buckets(graph, narrow_by_edges(graph, width), beliefs, run);
    if (!limits.allow(buckets.plan()) || (width > 2 && buckets.plan().work > 2 * kCheapWork)) break;
    for (double temperature = 0.3; temperature > 0.01 && !run.stopped(); temperature *= 0.88) {
      bound = std::min(bound, buckets.bound(temperature * typical, true));
    }
    bound = std::min(bound, buckets.bound(0, false));
  }
  return bound;
}

class OptimumSolver {
 public:
  OptimumSolver(const Graph& graph, EngineList& engines, Run& run)
      : whole_(graph), engines_(engines), run_(run), result_{State(graph.size(), 0)} {}

  Optimum solve(bool prove) {
    // What one cut leaves may have fallen into pieces that a second solves.
    const bool may_cut = run_.options().method != Method::eliminate;
    for (int round = 0; round < 2 && may_cut && graph().size() > 0; ++round) cut();
    if (graph().size() > 0) eliminate(prove ? kInfinity : kCheapWork);
    if (graph().size() > 0) {
      engines_.add("search");
      const State state = search(graph(), prove ? 8 : 1, run_);
      const double weight = log_weight(graph(), state, run_.threads()).bounds().lo;
      const double gap =
          prove ? up(bound_best_weight(graph(), state, weight, run_) - weight) : kInfinity;
      double weakest = kInfinity;
      for (const double coupling : graph().coupling)
        weakest = std::min(weakest, std::abs(coupling));
      result_.in_doubt = gap > 1e-6 * weakest || run_.stopped();
      settle(state, gap);
    }
    return std::move(result_);
  }

 private:
  void cut() {
    run_.set_stage("cutting");
    const std::optional<Cut> cut = settle_by_cut(graph(), run_);
    if (!cut || std::all_of(cut->state.begin(), cut->state.end(), std::logical_not())) return;
    engines_.add("min-cut");
    settle(cut->state, 2 * cut->rounding);
  }

  void eliminate(double max_work) {
    run_.set_stage("eliminating");
    State state(graph().size(), 0);
    const auto solver = [&](const Cluster& cluster, const Plan& plan, Eliminator& eliminator) {
      State own;
      const std::optional<Sum> best = best_state(cluster.graph, plan, eliminator, own);
      if (!best) return best;
      for (const Spin v : cluster.graph.spins()) state[cluster.spins[v]] = own[v];
      Sum gap;
      gap.add(best->bounds() - log_weight(cluster.graph, own, 1).bounds());
      return std::optional(gap);
    };
    const State none(graph().size(), 0);
    Clusters clusters(graph(), none, run_.threads());
    const ExactRequest request{
        {static_cast<double>(run_.max_memory()), true}, max_work, {}, solver};
    const ExactOutcome outcome = solve_exactly(clusters, clusters.roots(), request, run_);
    if (outcome.work > 0) engines_.add("eliminate");
    settle(state, outcome.log_z.bounds().hi);
  }

  /// Fixes the spins that have a value in `state`, at a cost of at most `gap`.
  void settle(const State& state, double gap) {
    if (!rest_) {
      result_.state = state;
    } else {
      const Buffer<Spin> whole_spin = rest_->model_spins();
      for (const Spin v : graph().spins()) result_.state[whole_spin[v]] = state[v];
    }
    if (std::find(state.begin(), state.end(), 0) == state.end()) {
      rest_.emplace();
    } else {
      if (!rest_) rest_.emplace().graph = whole_;
      pin_spins(*rest_, state, run_.threads());
      gap += 2 * std::exchange(rest_->slack, 0);
    }
    result_.gap += gap * (1 + 0x1p-20);
  }

  [[nodiscard]] const Graph& graph() const { return rest_ ? rest_->graph : whole_; }

  const Graph& whole_;
  EngineList& engines_;
  Run& run_;
  Optimum result_;
  std::optional<Problem> rest_;  // What is still open, once anything is settled.
};

}  // namespace

Optimum find_optimum(const Graph& graph, bool prove, EngineList& engines, Run& run) {
  return OptimumSolver(graph, engines, run).solve(prove);
}

}  // namespace spinbound
