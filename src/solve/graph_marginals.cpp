#include "solve/graph_marginals.hpp"

#include <numeric>

#include "solve/costs.hpp"
#include "solve/exact.hpp"
#include "solve/exact_answers.hpp"
#include "solve/rough.hpp"
#include "walk/marginals.hpp"

namespace spinbound {
namespace {

/// Marginals take this many times the work of ln Z.
constexpr double kBackwardFactor = 6;
/// Trees start afresh in each round, with this many times the nodes.
constexpr double kGrowth = 8;
/// No probability can be certified more narrowly than this.
constexpr double kFinestWidth = 16 * kRoundoff;

class MarginalSolver {
 public:
  MarginalSolver(const Graph& graph, std::span<Question> questions, EngineList& engines, Run& run)
      : graph_(graph),
        questions_(questions),
        open_(questions.size()),
        engines_(engines),
        run_(run) {
    std::iota(open_.begin(), open_.end(), 0);
    std::stable_sort(open_.begin(), open_.end(),
                     [&](auto a, auto b) { return questions[a].u < questions[b].u; });
    for (const Question& question : questions) finest_goal_ = std::min(finest_goal_, question.goal);
  }

  Ending solve() {
    const Method method = run_.options().method;
    if (method == Method::eliminate) {
      if (eliminate(kInfinity).too_wide) ending_ = Ending::kOutOfMemory;
      for (const std::uint32_t i : open_) {
        if (!questions_[i].is_pair())
          questions_[i].learn(rough_probability(graph_, questions_[i].u));
      }
    } else {
      if (method == Method::automatic && graph_.size() <= kSmallModel) eliminate(kCheapWork);
      if (!open_.empty()) walk(method == Method::automatic);
    }
    return ending_;
  }

 private:
  /// Works in rounds, so that a limit finds every spin about equally far along. Between rounds it
  /// eliminates the components for which that is cheaper than the next round.
  void walk(bool may_eliminate) {
    engines_.add("walk");
    const WalkGraph walk = make_walk_graph(graph_, run_.threads());
    const auto count = [&] { return static_cast<double>(open_.size()); };
    const bool hopeless = finest_goal_ < kFinestWidth;
    // The first round is short if elimination could take over, and otherwise does most spins whole.
    const double first_round = hopeless                       ? kBriefWork / kWorkPerNode
                               : exact_work_ < kInfinity      ? exact_work_ / kWorkPerNode / 8
                               : graph_.size() <= kSmallModel ? 2e7
                                                              : 2e8;
    double limit = std::clamp(first_round / count(), 16.0, 16384.0);
    if (!hopeless && is_enough_for_most(walk, limit)) limit *= kGrowth * kGrowth;
    while (!open_.empty()) {
      run_.set_stage("walking");
      const std::vector<Ending> endings =
          refine_marginals(walk, questions_, open_, static_cast<std::size_t>(limit), run_);
      const auto any = [&](Ending e) { return std::count(endings.begin(), endings.end(), e) > 0; };
      if (any(Ending::kOutOfMemory)) ending_ = Ending::kOutOfMemory;
      drop_answered();
      if (run_.stopped()) return;

      limit = std::min(limit * kGrowth, 1e12);
      const bool last = hopeless || !any(Ending::kOverBudget);
      const double next_round = last ? kInfinity : limit * count();
      const double affordable = hopeless ? kBriefWork : next_round * kWorkPerNode;
      const bool worth_planning = !planned_ && next_round > 4 * kNodesToPlanASpin * graph_.size();
      const bool within_reach = exact_work_ < kInfinity && exact_work_ <= affordable;
      if (may_eliminate && !open_.empty() && (worth_planning || within_reach))
        eliminate(affordable);
      if (last) return;
    }
  }

  /// Tries a few of the questions. If nearly all are easy, the rest need not be held back.
  bool is_enough_for_most(const WalkGraph& walk, double limit) {
    constexpr std::size_t kTrials = 64;
    if (open_.size() < 16 * kTrials) return false;
    std::vector<std::uint32_t> some(kTrials);
    for (std::size_t i = 0; i < kTrials; ++i) some[i] = open_[i * open_.size() / kTrials];
    const std::vector<Ending> endings =
        refine_marginals(walk, questions_, some, static_cast<std::size_t>(limit), run_);
    return std::count(endings.begin(), endings.end(), Ending::kOverBudget) <= 3;
  }

  ExactOutcome eliminate(double max_work) {
    run_.set_stage("eliminating");
    const State none(graph_.size(), 0);
    Clusters clusters(graph_, none, run_.threads());
    Buffer<Spin> local(graph_.size());
    State solved(graph_.size(), 0);
    const ExactRequest request{
        .limits = {.bytes = static_cast<double>(run_.max_memory()), .keep_conditionals = true},
        .max_work = max_work / kBackwardFactor,
        .solver = [&](const Cluster& cluster, const Plan& plan, Eliminator& eliminator) {
          for (const Spin v : cluster.graph.spins()) local[cluster.spins[v]] = v;
          if (!solve_cluster(cluster, plan, local, eliminator)) return std::optional<Sum>();
          for (const Spin v : cluster.spins) solved[v] = 1;
          return std::optional(Sum());
        }};
    std::vector<Spin> spins;
    for (const std::uint32_t i : open_) spins.push_back(questions_[i].u);
    ExactOutcome outcome = solve_exactly(clusters, clusters.around(spins), request, run_);
    planned_ = true;
    exact_work_ = outcome.next_work * kBackwardFactor;
    if (outcome.work > 0) engines_.add("eliminate");
    // Huge couplings can leave elimination wide, where the walk may still be sharp.
    std::erase_if(open_, [&](std::uint32_t i) {
      return solved[questions_[i].u] != 0 && questions_[i].answer.width() < 1e-9;
    });
    drop_answered();
    return outcome;
  }

  bool solve_cluster(const Cluster& cluster, const Plan& plan, const Buffer<Spin>& local,
                     Eliminator& eliminator) {
    std::vector<std::uint32_t> asked;
    std::vector<Question> own;
    for (const Spin u : cluster.spins) {
      const auto is_before = [&](std::uint32_t i) { return questions_[i].u < u; };
      for (auto i = std::partition_point(open_.begin(), open_.end(), is_before);
           i != open_.end() && questions_[*i].u == u; ++i) {
        asked.push_back(*i);
        own.push_back({local[u], questions_[*i].is_pair() ? local[questions_[*i].v] : kNoSpin});
      }
    }
    const bool finished = answer_exactly(cluster.graph, plan, own, eliminator, run_);
    for (std::size_t i = 0; i < own.size(); ++i) questions_[asked[i]].learn(own[i].answer);
    return finished;
  }

  void drop_answered() {
    std::erase_if(open_, [&](std::uint32_t i) { return questions_[i].is_answered(); });
    double widest = 0;
    for (const std::uint32_t i : open_) widest = std::max(widest, questions_[i].answer.width());
    show_progress(0.5, widest / 2, finest_goal_ / 2, run_);
  }

  const Graph& graph_;
  std::span<Question> questions_;
  std::vector<std::uint32_t> open_;  // In the order of their first spins.
  EngineList& engines_;
  Run& run_;
  double finest_goal_ = 1;
  Ending ending_ = Ending::kExhausted;
  bool planned_ = false;
  double exact_work_ = kInfinity;  // Of the cheapest component that could be eliminated.
};

}  // namespace

Ending answer_questions(const Graph& graph, std::span<Question> questions, EngineList& engines,
                        Run& run) {
  return MarginalSolver(graph, questions, engines, run).solve();
}

}  // namespace spinbound
