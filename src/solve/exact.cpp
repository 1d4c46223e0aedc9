#include "solve/exact.hpp"

#include <numeric>

namespace spinbound {
namespace {

constexpr double kHeavyWork = 3e7;

struct Heavy {
  Cluster cluster;
  Plan plan;
};

struct Workspace {
  explicit Workspace(Run& run) : planner(run), eliminator(run, 1) {}

  /// The spins of the cluster, by their place in `hint`.
  std::span<const Spin> order_by(std::span<const Spin> hint) {
    order.resize(hint.empty() ? 0 : cluster.spins.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(),
              [&](Spin a, Spin b) { return hint[cluster.spins[a]] < hint[cluster.spins[b]]; });
    return order;
  }

  Cluster cluster;
  Planner planner;
  Eliminator eliminator;
  std::vector<Spin> order;
};

struct Partial {
  ExactOutcome outcome;
  std::vector<std::shared_ptr<Heavy>> heavy;

  void operator+=(const Partial& other) {
    outcome += other.outcome;
    heavy.insert(heavy.end(), other.heavy.begin(), other.heavy.end());
  }
};

void solve(const Cluster& cluster, const Plan& plan, const ClusterSolver& solver,
           Eliminator& eliminator, ExactOutcome& outcome) {
  if (const std::optional<Sum> log_z = solver(cluster, plan, eliminator)) {
    outcome.log_z += *log_z;
    outcome.log_z.add(0, cluster.slack);
    outcome.work += plan.work;
  } else {
    outcome.left.push_back(cluster.spins[0]);
  }
}

}  // namespace

std::optional<Sum> cluster_log_z(const Cluster& cluster, const Plan& plan, Eliminator& eliminator) {
  return eliminator.log_z(cluster.graph, plan);
}

void ExactOutcome::operator+=(const ExactOutcome& other) {
  log_z += other.log_z;
  left.insert(left.end(), other.left.begin(), other.left.end());
  work += other.work;
  next_work = std::min(next_work, other.next_work);
  too_wide |= other.too_wide;
}

ExactOutcome solve_exactly(Clusters& clusters, std::span<const Spin> roots,
                           const ExactRequest& request, Run& run) {
  // What counts as light may not depend on the number of threads, so allow for many.
  PlanLimits light = request.limits;
  light.bytes /= 128;
  const auto solve_light = [&](Spin root, Workspace& space, Partial& partial) {
    ExactOutcome& outcome = partial.outcome;
    if (run.stopped()) return outcome.left.push_back(root);
    clusters.load(root, space.cluster);
    const Plan* plan =
        space.planner.find(space.cluster.graph, request.limits, space.order_by(request.hint));
    if (plan == nullptr) {
      outcome.too_wide = true;
      outcome.left.push_back(root);
    } else if (plan->work > request.max_work) {
      outcome.next_work = std::min(outcome.next_work, plan->work);
      outcome.left.push_back(root);
    } else if (plan->work > kHeavyWork || !light.allow(*plan)) {
      partial.heavy.push_back(std::make_shared<Heavy>(Heavy{space.cluster, *plan}));
    } else {
      solve(space.cluster, *plan, request.solver, space.eliminator, outcome);
    }
  };

  Partial all;
  {
    PerWorker<Workspace> spaces(run.threads());
    const std::size_t grain = std::clamp<std::size_t>(roots.size() / 512, 1, 512);
    all = sum_pieces(run.threads(), roots.size(), grain, [&](Piece piece) {
      Partial partial;
      for (std::size_t i = piece.begin; i < piece.end; ++i) {
        solve_light(roots[i], spaces.get(piece.worker, run), partial);
      }
      return partial;
    });
  }
  for (const auto& heavy : all.heavy) {
    Eliminator eliminator(run, run.threads());
    solve(heavy->cluster, heavy->plan, request.solver, eliminator, all.outcome);
  }
  return std::move(all.outcome);
}

}  // namespace spinbound
