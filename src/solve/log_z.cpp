// Chooses between the engines for ln Z. Every choice rests on counted work, never on the clock, so
// the result does not depend on the machine or its load.
#include <array>
#include <memory>

#include "model/leaves.hpp"
#include "solve/cutset.hpp"
#include "solve/exact.hpp"
#include "solve/report.hpp"
#include "solve/rough.hpp"
#include "solve/solve.hpp"

namespace spinbound {
namespace {

/// A model this small is searched for narrow components before anything else is tried.
constexpr Spin kSmallModel = 3000;
/// Elimination this cheap, a few hundredths of a second, is never put off.
constexpr double kCheapWork = 1e8;
/// What may be spent when eps is beyond double precision anyway: about a second.
constexpr double kBriefWork = 3e9;

/// A ladder of ever more costly cutsets. `reach` is how many further free spins a free spin should
/// touch: at the first level the clusters stay small, and later they may span the graph.
struct Level {
  int belief_rounds;
  std::size_t pilot_nodes;
  double reach;
  int width;
};
constexpr std::array<Level, 5> kLevels{{{4, 0, 1.55, 12},
                                        {8, 0, 2.3, 15},
                                        {12, 100, 2.4, 18},
                                        {20, 400, 2.5, 21},
                                        {30, 1600, 2.5, 23}}};

CutsetEffort effort_at(std::size_t index, const Graph& graph) {
  const Level& level = kLevels[index];
  const double onward = std::max(static_cast<double>(graph.to.size()) / graph.size() - 1, 1.0);
  const double free_share = std::min(level.reach / onward, index == 0 ? 0.6 : 0.82);
  return {level.belief_rounds, level.pilot_nodes, free_share, level.width};
}

class LogZSolver {
 public:
  LogZSolver(const ModelData& model, Run& run)
      : run_(run),
        eps_(run.options().eps.value_or(Options::kLogZEps)),
        problem_(prepare(model, run.options().beta, run.threads())) {
    fold_leaves(problem_, run.threads());
    narrow(rough_log_z(problem_.graph, run.threads()));
    first_half_width_ = bounds_.width() / 2;
    const double least_size = std::max({bounds_.lo, -bounds_.hi, 0.0});
    hopeless_ = eps_ < problem_.slack + 8 * kRoundoff * std::max(least_size, 1.0);
  }

  LogZ solve() {
    switch (run_.options().method) {
      case Method::eliminate:
        eliminate_components(kInfinity);
        break;
      case Method::walk:
        walk();
        break;
      default:
        combine();
    }
    return {{bounds_.middle(), bounds_.lo, bounds_.hi},
            make_report(ending_, bounds_.width() / 2, eps_, engines_, run_)};
  }

 private:
  void walk() {
    if (graph().size() == 0) return;
    const std::unique_ptr<Cutset> cutset = make_cutset({kLevels[1].belief_rounds, 0, 0, 0});
    refine(*cutset, hopeless_ ? kBriefWork / kWorkPerNode : 0, hopeless_ ? 0 : kInfinity);
  }

  /// Climbs the levels for as long as the walk that is in sight costs more than the next level.
  void combine() {
    if (hopeless_ || graph().size() <= kSmallModel) {
      eliminate_components(hopeless_ ? kBriefWork : kCheapWork);
      if (finished()) return;
    }
    for (std::size_t level = 0; level < kLevels.size(); ++level) {
      std::unique_ptr<Cutset> cutset = make_cutset(effort_at(level, graph()));
      engines_.add("eliminate");
      const double next_level = cost_of_level(level + 1, cutset->work());
      const double budget = std::min(kPatience * next_level, exact_work_ / kWorkPerNode);
      const double probe = std::min(cost_of_level(level, cutset->work() / 8), budget) / 8;
      if (hopeless_) return refine(*cutset, kBriefWork / kWorkPerNode / 4, 0);
      const auto to_go = [&](Cutset& c) { return c.terms().nodes_to_go(); };
      refine(*cutset, probe, best_ ? std::min(budget, to_go(*best_) / 2) : budget);
      if (finished()) return;
      if (!best_ || to_go(*cutset) < to_go(*best_)) best_ = std::move(cutset);
      if (to_go(*best_) <= budget) refine(*best_, 0, 2 * budget);
      if (finished()) return;

      const double affordable = kWorkPerNode * std::min(to_go(*best_), kPatience * next_level);
      if (!planned_ || exact_work_ <= affordable) eliminate_components(affordable);
      if (finished()) return;
    }
    while (!finished() && exact_work_ < kInfinity) {
      if (best_) refine(*best_, 0, exact_work_ / kWorkPerNode);
      if (!finished()) eliminate_components(4 * exact_work_);
    }
    if (finished()) return;
    if (!best_) best_ = make_cutset(effort_at(kLevels.size() - 1, graph()));
    refine(*best_, 0, kInfinity);
  }

  /// A guess in tree nodes, from the elimination work of the level below.
  [[nodiscard]] double cost_of_level(std::size_t index, double work_below) const {
    constexpr double kNodesToPlanASpin = 50;
    const Level& level = kLevels[std::min(index, kLevels.size() - 1)];
    const double per_spin = kNodesToPlanASpin + static_cast<double>(level.pilot_nodes);
    return 1e4 + per_spin * graph().size() + 6 * work_below / kWorkPerNode;
  }

  std::unique_ptr<Cutset> make_cutset(const CutsetEffort& effort) {
    run_.set_stage("choosing a cutset");
    if (!walk_graph_) walk_graph_ = make_walk_graph(graph(), run_.threads());
    const double rounding = problem_.model_log_z(Interval::exactly(bounds_.magnitude())).width();
    const double goal = std::max(2 * eps_ * (1 - 1e-3) - 2 * rounding, rounding);
    return std::make_unique<Cutset>(graph(), *walk_graph_, effort, goal, run_);
  }

  void refine(Cutset& cutset, double probe, double budget) {
    run_.set_stage("walking");
    engines_.add("walk");
    ending_ = cutset.terms().refine(probe, budget, [&] { narrow(cutset.log_z()); });
  }

  /// Solves the components that take no more than `max_work`, and drops them from the problem.
  void eliminate_components(double max_work) {
    run_.set_stage("eliminating");
    const State none(graph().size(), 0);
    Clusters clusters(graph(), none, run_.threads());
    const ExactRequest request{{.bytes = static_cast<double>(run_.max_memory())}, max_work};
    const ExactOutcome outcome = solve_exactly(clusters, clusters.roots(), request, run_);
    planned_ = true;
    exact_work_ = outcome.next_work;
    ending_ = outcome.too_wide ? Ending::kOutOfMemory : Ending::kExhausted;
    if (outcome.left.size() == clusters.roots().size()) return;

    engines_.add("eliminate");
    const State solved = clusters.all_but(outcome.left);
    best_.reset();
    walk_graph_.reset();
    problem_.constant += outcome.log_z;
    problem_.remove(solved);
    narrow(rough_log_z(graph(), run_.threads()));
  }

  /// Takes in an enclosure of ln Z for the graph as it is now.
  void narrow(Interval log_z) {
    bounds_ = intersect(bounds_, problem_.model_log_z(log_z));
    show_progress(first_half_width_, bounds_.width() / 2, eps_, run_);
  }

  [[nodiscard]] const Graph& graph() const { return problem_.graph; }

  /// A walk that met its goal short of eps was held back by rounding alone.
  [[nodiscard]] bool finished() const {
    return bounds_.width() / 2 <= eps_ || graph().size() == 0 || run_.stopped() ||
           ending_ == Ending::kReached;
  }

  /// A walk may cost this many times the next level before that level is tried.
  static constexpr double kPatience = 6;

  Run& run_;
  double eps_;
  Problem problem_;
  Interval bounds_ = kAnyNumber;
  double first_half_width_ = 0;
  bool hopeless_ = false;  // eps is below the rounding error.
  Ending ending_ = Ending::kExhausted;
  EngineList engines_;
  std::optional<WalkGraph> walk_graph_;
  std::unique_ptr<Cutset> best_;
  bool planned_ = false;
  double exact_work_ = kInfinity;  // Of the cheapest component that could be eliminated.
};

}  // namespace

LogZ solve_log_z(const ModelData& model, Run& run) { return LogZSolver(model, run).solve(); }

LogZ log_z(const Model& model, const Options& options) {
  Run run(options);
  return solve_log_z(data_of(model), run);
}

}  // namespace spinbound
