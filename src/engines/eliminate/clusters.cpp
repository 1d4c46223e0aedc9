#include "engines/eliminate/clusters.hpp"

#include "engines/eliminate/series.hpp"
#include "engines/eliminate/tuning.hpp"

namespace spinbound {
namespace {

struct Workspace {
  Workspace(int worker, Run& run) : worker(worker), series(run), planner(run), eliminator(run, 1) {}

  int worker;
  Cluster cluster;
  SeriesReduction series;
  Planner planner;
  Eliminator eliminator;
  std::vector<Spin> order;  // From the trimmer.
};

/// What the light clusters gave, and the heavy ones that are still to be solved.
struct Partial {
  ExactOutcome outcome;
  PlannedClusters heavy;

  void operator+=(const Partial& other) {
    outcome += other.outcome;
    heavy.insert(heavy.end(), other.heavy.begin(), other.heavy.end());
  }
};

bool is_light(const Plan& plan, PlanLimits limits, const Run& run) {
  // What counts as light may not depend on the number of threads, so allow for many.
  limits.bytes /= 128;
  return plan.work <= run.tuning<TableTuning>().heavy_plan && limits.allow(plan);
}

void solve_one(const Cluster& cluster, const Plan& plan, const ClusterSolver& solver,
               Eliminator& eliminator, ExactOutcome& outcome) {
  if (const std::optional<Sum> log_z = solver(cluster, plan, eliminator)) {
    outcome.log_z += *log_z;
    outcome.log_z.add(0, cluster.slack);
    outcome.work += plan.work;
  } else {
    outcome.left.push_back(cluster.spins[0]);
  }
}

/// Returns whether a series reduction left so little of the cluster that it is solved.
bool solve_core(Workspace& space, const PlanLimits& limits, const Run& run, ExactOutcome& outcome) {
  if (space.cluster.graph.size() > kLightGrain) return false;
  std::optional<Sum> log_z = space.series.reduce(space.cluster.graph);
  if (!log_z) return false;
  if (const Graph& core = space.series.core(); core.size() > 0) {
    const Plan* plan = space.planner.find(core, limits);
    if (plan == nullptr || !is_light(*plan, limits, run)) return false;
    const std::optional<Sum> rest = space.eliminator.log_z(core, *plan);
    if (!rest) return false;
    *log_z += *rest;
    outcome.work += plan->work;
  }
  outcome.log_z += *log_z;
  outcome.log_z.add(0, space.cluster.slack);
  return true;
}

/// Calls `visit(index, workspace, partial)` on all threads, and then solves the heavy clusters.
template <class Visit>
ExactOutcome light_then_heavy(std::size_t count, const ExactRequest& request, Run& run,
                              const Visit& visit) {
  Partial all;
  {
    PerWorker<Workspace> spaces(run.threads());
    const std::size_t grain = std::clamp<std::size_t>(count / 2048, 1, 512);
    all = sum_pieces(run.threads(), count, grain, [&](Piece piece) {
      Partial partial;
      for (std::size_t i = piece.begin; i < piece.end; ++i) {
        visit(i, spaces.get(piece.worker, piece.worker, run), partial);
      }
      return partial;
    });
  }
  for (const auto& heavy : all.heavy) {
    Eliminator eliminator(run, run.threads());
    if (run.stopped()) {
      all.outcome.left.push_back(heavy->cluster.spins[0]);
    } else {
      solve_one(heavy->cluster, heavy->plan, request.solver, eliminator, all.outcome);
    }
  }
  return std::move(all.outcome);
}

}  // namespace

std::optional<Sum> cluster_log_z(const Cluster& cluster, const Plan& plan, Eliminator& eliminator) {
  return eliminator.log_z(cluster.graph, plan);
}

void ExactOutcome::operator+=(const ExactOutcome& other) {
  log_z += other.log_z;
  work += other.work;
  put_off.insert(put_off.end(), other.put_off.begin(), other.put_off.end());
  left.insert(left.end(), other.left.begin(), other.left.end());
  improvable.insert(improvable.end(), other.improvable.begin(), other.improvable.end());
  improvable_extent += other.improvable_extent;
}

ExactOutcome solve_exactly(Clusters& clusters, std::span<const Spin> roots,
                           const ExactRequest& request, Run& run) {
  const auto plan_and_solve = [&](std::size_t i, Workspace& space, Partial& partial) {
    ExactOutcome& outcome = partial.outcome;
    if (run.stopped()) return outcome.left.push_back(roots[i]);
    clusters.load(roots[i], space.cluster);
    const Graph& graph = space.cluster.graph;
    if (graph.size() > kLightGrain && run.should_stop()) return outcome.left.push_back(roots[i]);
    if (request.reduces && solve_core(space, request.limits, run, outcome)) return;
    space.order.clear();
    if (request.trim) request.trim(space.cluster, space.order, space.worker);
    if (graph.size() == 0) return;
    const Plan* plan = space.planner.find(graph, request.limits, space.order);
    if (plan == nullptr && request.trim) {
      std::ranges::copy(space.cluster.spins, std::back_inserter(outcome.left));
      return;
    }
    const auto kept = [&] {
      return std::make_shared<PlannedCluster>(PlannedCluster{space.cluster, *plan});
    };
    if (plan != nullptr && plan->work <= request.max_work_per_spin * graph.size()) {
      if (!is_light(*plan, request.limits, run)) return partial.heavy.push_back(kept());
      return solve_one(space.cluster, *plan, request.solver, space.eliminator, outcome);
    }
    plan != nullptr ? outcome.put_off.push_back(kept()) : outcome.left.push_back(roots[i]);
    if (space.planner.min_fill_may_help()) {
      outcome.improvable.push_back(roots[i]);
      // The rule looks at the neighbours of neighbours, which at hubs are many.
      outcome.improvable_extent += std::max(graph.extent(), sum_of_squared_degrees(graph, 1) / 8);
    }
  };
  return light_then_heavy(roots.size(), request, run, plan_and_solve);
}

ExactOutcome solve_planned(const PlannedClusters& planned, const ExactRequest& request, Run& run) {
  const auto solve_if_light = [&](std::size_t i, Workspace& space, Partial& partial) {
    const auto& [cluster, plan] = *planned[i];
    if (run.stopped() || !is_light(plan, request.limits, run)) {
      return partial.heavy.push_back(planned[i]);
    }
    solve_one(cluster, plan, request.solver, space.eliminator, partial.outcome);
  };
  return light_then_heavy(planned.size(), request, run, solve_if_light);
}

}  // namespace spinbound
