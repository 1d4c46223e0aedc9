#include "solve/graph_marginals.hpp"

#include "eliminate/backward.hpp"
#include "solve/costs.hpp"
#include "solve/exact.hpp"
#include "solve/rough.hpp"
#include "walk/marginals.hpp"

namespace spinbound {
namespace {

/// Marginals take this many times the work of ln Z.
constexpr double kBackwardFactor = 4;
/// Trees start afresh in each round, with this many times the nodes.
constexpr double kGrowth = 8;
/// No probability can be certified more narrowly than this.
constexpr double kFinestWidth = 16 * kRoundoff;

class MarginalSolver {
 public:
  MarginalSolver(const Graph& graph, std::vector<Spin> wanted, double goal, EngineList& engines,
                 Run& run)
      : graph_(graph), open_(std::move(wanted)), goal_(goal), engines_(engines), run_(run) {
    result_.plus.assign(graph.size(), kAnyProbability);
  }

  GraphMarginals solve() {
    const Method method = run_.options().method;
    if (method == Method::eliminate) {
      eliminate(kInfinity);
      for (const Spin v : open_) result_.plus[v] = rough_probability(graph_, v);
    } else {
      if (method == Method::automatic && graph_.size() <= kSmallModel) eliminate(kCheapWork);
      walk(method == Method::automatic);
    }
    return std::move(result_);
  }

 private:
  /// Works in rounds, so that a limit finds every spin about equally far along. Between rounds it
  /// eliminates the components for which that is cheaper than the next round.
  void walk(bool may_eliminate) {
    if (open_.empty()) return;
    engines_.add("walk");
    const WalkGraph walk = make_walk_graph(graph_, run_.threads());
    const auto count = [&] { return static_cast<double>(open_.size()); };
    const bool hopeless = goal_ < kFinestWidth;
    // The first round is short if elimination could take over, and otherwise does most spins whole.
    const double first_round = hopeless                       ? 1e7
                               : exact_work_ < kInfinity      ? exact_work_ / kWorkPerNode / 4
                               : graph_.size() <= kSmallModel ? 2e7
                                                              : 2e8;
    double node_limit = std::clamp(first_round / count(), 16.0, 16384.0);
    while (true) {
      run_.set_stage("walking");
      bool out_of_memory = false;
      std::vector<Spin> unfinished =
          refine_marginals(walk, open_, goal_, static_cast<std::size_t>(node_limit), result_.plus,
                           out_of_memory, run_);
      if (out_of_memory) result_.ending = Ending::kOutOfMemory;
      show_widest();
      if (run_.stopped()) return;
      node_limit = std::min(node_limit * kGrowth, 1e12);

      drop_finished();
      if (may_eliminate && !open_.empty()) {
        const double next_round = unfinished.empty() ? kInfinity : node_limit * count();
        const double affordable = hopeless ? 10 * kCheapWork : next_round * kWorkPerNode;
        const bool worth_planning = !planned_ && next_round > kNodesToPlanASpin * graph_.size();
        if (worth_planning || (exact_work_ < kInfinity && exact_work_ <= affordable)) {
          eliminate(affordable);
        }
      }
      std::erase_if(open_, [&](Spin v) {
        return !std::binary_search(unfinished.begin(), unfinished.end(), v);
      });
      if (open_.empty() || hopeless) return;
    }
  }

  void eliminate(double max_work) {
    run_.set_stage("eliminating");
    const State none(graph_.size(), 0);
    Clusters clusters(graph_, none, run_.threads());
    State solved(graph_.size(), 0);
    const ExactRequest request{
        .limits = {.bytes = static_cast<double>(run_.max_memory()), .keep_conditionals = true},
        .max_work = max_work / kBackwardFactor,
        .solver = [&](const Cluster& cluster, const Plan& plan, Eliminator& eliminator) {
          return solve_cluster(cluster, plan, eliminator, solved);
        }};
    const ExactOutcome outcome = solve_exactly(clusters, clusters.around(open_), request, run_);
    planned_ = true;
    exact_work_ = outcome.next_work * kBackwardFactor;
    if (outcome.too_wide && run_.options().method == Method::eliminate) {
      result_.ending = Ending::kOutOfMemory;
    }
    if (outcome.work > 0) engines_.add("eliminate");
    // Huge couplings can leave elimination wide, where the walk may still be sharp.
    std::erase_if(open_, [&](Spin v) { return solved[v] != 0 && result_.plus[v].width() < 1e-3; });
    if (run_.options().method != Method::eliminate) return;
    std::erase_if(open_, [&](Spin v) { return solved[v] != 0; });
  }

  std::optional<Sum> solve_cluster(const Cluster& cluster, const Plan& plan, Eliminator& eliminator,
                                   State& solved) {
    Conditionals conditionals;
    ExactMarginals exact;
    const std::optional<Sum> log_z = eliminator.log_z(cluster.graph, plan, &conditionals);
    eliminator.release_large_tables();
    if (!log_z || !backward_marginals(plan, conditionals, exact, run_)) return std::nullopt;
    for (const Spin v : cluster.graph.spins()) {
      Interval& plus = result_.plus[cluster.spins[v]];
      plus = intersect(plus, Interval::around(exact.plus[v], exact.error));
      solved[cluster.spins[v]] = 1;
    }
    return log_z;
  }

  void drop_finished() {
    std::erase_if(open_, [&](Spin v) { return result_.plus[v].width() <= goal_; });
  }

  void show_widest() {
    double widest = 0;
    for (const Spin v : open_) widest = std::max(widest, result_.plus[v].width());
    show_progress(0.5, widest / 2, goal_ / 2, run_);
  }

  const Graph& graph_;
  std::vector<Spin> open_;  // In order.
  double goal_;
  EngineList& engines_;
  Run& run_;
  GraphMarginals result_;
  bool planned_ = false;
  double exact_work_ = kInfinity;  // Of the cheapest component that could be eliminated.
};

}  // namespace

GraphMarginals graph_marginals(const Graph& graph, std::vector<Spin> wanted, double goal,
                               EngineList& engines, Run& run) {
  std::sort(wanted.begin(), wanted.end());
  return MarginalSolver(graph, std::move(wanted), goal, engines, run).solve();
}

}  // namespace spinbound
