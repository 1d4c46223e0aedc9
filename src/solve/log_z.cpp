// Chooses between the engines for ln Z. Every choice rests on counted work, never on the clock, so
// the result does not depend on the machine or its load.
#include <memory>

#include "model/leaves.hpp"
#include "solve/costs.hpp"
#include "solve/exact.hpp"
#include "solve/levels.hpp"
#include "solve/published.hpp"
#include "solve/report.hpp"
#include "solve/rough.hpp"
#include "solve/sampled_log_z.hpp"
#include "solve/solve.hpp"
#include "solve/variational.hpp"

namespace spinbound {
namespace {

class LogZSolver {
 public:
  LogZSolver(Problem problem, Run& run)
      : run_(run),
        eps_(run.options().eps.value_or(Options::kLogZEps)),
        problem_(std::move(problem)) {
    fold_leaves(problem_, run.threads());
    narrow(rough_log_z(problem_.graph, run.threads()));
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
    return {{bounds_.best(guess_), bounds_.lo, bounds_.hi},
            make_report(ending_, bounds_.width() / 2, eps_, engines_, run_)};
  }

 private:
  void walk() {
    if (graph().size() == 0) return;
    const std::unique_ptr<Cutset> cutset = make_cutset({.belief_rounds = 8});
    refine(*cutset, hopeless_ ? kBriefWork / kWorkPerNode : 0, hopeless_ ? 0 : kInfinity);
  }

  /// Climbs the levels for as long as the walk that is in sight costs more than the next level.
  void combine() {
    if (hopeless_ || graph().size() <= kSmallModel) {
      eliminate_components(hopeless_ ? kBriefWork : kCheapWork);
      if (finished()) return;
    }
    if (hopeless_) return refine(*make_cutset(effort_at(0, graph())), kBriefWork / kWorkPerNode, 0);
    for (std::size_t level = 0; level < kLevels; ++level) {
      const double next_level = try_level(level);
      if (finished()) return;
      const double walk_cost = best_->terms().nodes_to_go();
      const double affordable = kWorkPerNode * std::min(walk_cost, kPatience * next_level);
      const bool worth_planning =
          !planned_ && walk_cost > 4 * kPatience * kNodesToPlanASpin * graph().size();
      if (worth_planning || exact_work_ <= affordable) eliminate_components(affordable);
      if (finished()) return;
      if (walk_cost > (level < kFirstRivalLevel ? 1000 : 1) * kHopelessWalk) {
        bound_variationally(level >= kFirstRivalLevel || graph().size() > kLargeModel);
      }
      if (finished()) return;
    }
    while (!finished() && exact_work_ < kInfinity) {
      if (best_) refine(*best_, 0, exact_work_ / kWorkPerNode);
      if (!finished()) eliminate_components(4 * exact_work_);
    }
    if (finished()) return;
    if (!best_) best_ = make_cutset(effort_at(kLevels - 1, graph()));
    refine(*best_, 0, kInfinity);
  }

  /// Probes a new cutset, and walks on with the best one unless that costs many times the next
  /// level. Returns the cost of the next level.
  double try_level(std::size_t level) {
    std::unique_ptr<Cutset> cutset = make_cutset(effort_at(level, graph()));
    engines_.add("eliminate");
    const double next_level = cost_of_level(level + 1, graph(), cutset->work());
    const double exact_cost = exact_work_ / kWorkPerNode;
    const double probe =
        std::min(cost_of_level(level, graph(), cutset->work() / 8), exact_cost) / 4;
    const double to_beat = best_ ? best_->terms().nodes_to_go() : kInfinity;
    refine(*cutset, probe,
           std::min({kPatience * next_level, exact_cost, to_beat / 2,
                     kLongWalk + 1e3 * graph().size()}));
    const double to_go = cutset->terms().nodes_to_go();
    // Trees of a like size compare best.
    if (best_ && !finished()) refine(*best_, cutset->terms().nodes() / 2, 0);
    if (!best_ || cutset->terms().is_easier_than(best_->terms())) best_ = std::move(cutset);

    // Where this level gained little, as on expanders, the next is unlikely to gain more. But long
    // walks run far over their forecasts, and are not begun until every level has been tried.
    const double patience = level > 1 && to_go > to_beat / 2 ? 4 * kPatience : kPatience;
    const double budget =
        std::min({patience * next_level, exact_cost, kLongWalk + 1e3 * graph().size()});
    if (!finished() && best_->terms().nodes_to_go() <= budget) refine(*best_, 0, 2 * budget);
    return next_level;
  }

  /// Takes the first rung and, with `climb`, the others for as long as they can rival the walk.
  void bound_variationally(bool climb) {
    const auto rung = [&] {
      engines_.add("mini-buckets");
      return variational_->climb([&] { narrow(variational_->log_z()); });
    };
    if (!variational_) {
      variational_.emplace(graph(), run_);
      rung();
    }
    // Each rung may halve the width, and a longer walk seldom gains ten times.
    for (double lead = 16; climb && !finished(); lead = std::max(lead / 2, 2.0)) {
      if (best_ && variational_->log_z().width() > lead * best_->log_z().width()) break;
      if (!rung()) break;
    }
  }

  std::unique_ptr<Cutset> make_cutset(const CutsetEffort& effort) {
    run_.set_stage("choosing a cutset");
    const double rounding = problem_.model_log_z(Interval::exactly(bounds_.magnitude())).width();
    const double goal = std::max(2 * eps_ * (1 - 1e-3) - 2 * rounding, rounding);
    return std::make_unique<Cutset>(graph(), effort, goal, run_);
  }

  void refine(Cutset& cutset, double probe, double budget) {
    run_.set_stage("walking");
    engines_.add("walk");
    ending_ = cutset.terms().refine(probe, budget, [&] { narrow(cutset.log_z()); });
    if (cutset.log_z().width() < guess_width_) {
      guess_width_ = cutset.log_z().width();
      guess_ = problem_.constant.value() + cutset.guess();
    }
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
    variational_.reset();
    guess_width_ = kInfinity;
    problem_.constant += outcome.log_z;
    problem_.remove(solved);
    narrow(rough_log_z(graph(), run_.threads()));
  }

  /// Takes in an enclosure of ln Z for the graph as it is now.
  void narrow(Interval log_z) {
    bounds_ = intersect(bounds_, problem_.model_log_z(log_z));
    first_half_width_ = std::max(first_half_width_, bounds_.width() / 2);
    show_progress(first_half_width_, bounds_.width() / 2, eps_, run_);
  }

  [[nodiscard]] const Graph& graph() const { return problem_.graph; }

  /// A walk that met its goal short of eps was held back by rounding alone.
  [[nodiscard]] bool finished() const {
    return bounds_.width() / 2 <= eps_ || graph().size() == 0 || run_.stopped() ||
           ending_ == Ending::kReached;
  }

  /// In nodes: a few seconds, and about a minute.
  static constexpr double kLongWalk = 4e7;
  static constexpr double kHopelessWalk = 1e9;
  static constexpr std::size_t kFirstRivalLevel = 2;
  static constexpr Spin kLargeModel = 100'000;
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
  std::unique_ptr<Cutset> best_;
  std::optional<Variational> variational_;
  double guess_ = kNoGuess;
  double guess_width_ = kInfinity;  // Of the walk that made the guess.
  bool planned_ = false;
  double exact_work_ = kInfinity;  // Of the cheapest component that could be eliminated.
};

}  // namespace

LogZ solve_log_z(Problem problem, Run& run) {
  require_method(
      run, "ln Z",
      {Method::automatic, Method::walk, Method::eliminate, Method::glauber, Method::weitz});
  if (run.options().method == Method::glauber) return sampled_log_z(problem, run);
  if (run.options().method == Method::weitz) return weitz_log_z(problem, run);
  return LogZSolver(std::move(problem), run).solve();
}

LogZ log_z(const Model& model, const Options& options) {
  Run run(options);
  return solve_log_z(prepare(data_of(model), options.beta, run.threads()), run);
}

LogZ log_z(Model&& model, const Options& options) {
  Run run(options);
  Problem problem = prepare(data_of(model), options.beta, run.threads());
  model = {};
  return solve_log_z(std::move(problem), run);
}

}  // namespace spinbound
