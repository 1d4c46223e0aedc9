#include "solve/graph_marginals.hpp"

#include <numeric>

#include "solve/beliefs.hpp"
#include "solve/costs.hpp"
#include "solve/exact.hpp"
#include "solve/exact_answers.hpp"
#include "solve/rough.hpp"
#include "solve/sampled_answers.hpp"
#include "walk/marginals.hpp"

namespace spinbound {
namespace {

/// Marginals take this many times the work of ln Z.
constexpr double kBackwardFactor = 6;
/// Trees start afresh in each round, with this many times the nodes.
constexpr double kGrowth = 8;
/// In nodes: a few seconds.
constexpr double kCostlyRound = 4e7;
/// In a larger graph some pin is nearly always flipped.
constexpr Spin kMostSpinsToPin = 20'000;
constexpr double kNodesToSampleASpin = 8;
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
    } else if (method == Method::glauber) {
      sample(std::nullopt);
    } else {
      if (method == Method::automatic && graph_.size() <= kSmallModel) eliminate(kCheapWork);
      if (!open_.empty()) walk(method == Method::automatic);
    }
    return ending_;
  }

 private:
  /// Works in rounds, so that a limit finds every spin about equally far along. With `combine`, it
  /// turns between rounds to whichever other engine is cheaper than the next one.
  void walk(bool combine) {
    engines_.add("walk");
    // A few questions about a large graph are not worth a pass over all of it.
    const bool many = open_.size() * 20 > graph_.size();
    const Buffer<float> beliefs = many ? guess_fields(graph_, 6, run_) : Buffer<float>();
    WalkGraph walk = make_walk_graph(graph_, run_.threads(), {beliefs});
    const bool hopeless = finest_goal_ < kFinestWidth;
    double limit = first_node_limit(walk, hopeless);
    for (int round = 1; !open_.empty(); ++round) {
      run_.set_stage("walking");
      const std::vector<Ending> endings =
          refine_marginals(walk, questions_, open_, static_cast<std::size_t>(limit), run_);
      const auto any = [&](Ending e) { return std::count(endings.begin(), endings.end(), e) > 0; };
      if (any(Ending::kOutOfMemory)) ending_ = Ending::kOutOfMemory;
      drop_answered();
      if (run_.stopped() || open_.empty()) return;

      limit = std::min(limit * kGrowth, 1e12);
      const bool last = hopeless || !any(Ending::kOverBudget);
      const double next_round = hopeless ? kBriefWork / kWorkPerNode
                                : last   ? kInfinity
                                         : limit * count();
      if (combine) try_other_engines(next_round, hopeless);
      if (last) return;
      if (round == 1 && !open_.empty())
        walk = make_walk_graph(graph_, run_.threads(), {beliefs, true});
    }
  }

  /// The first round is short if elimination could take over, and otherwise does most spins whole.
  double first_node_limit(const WalkGraph& walk, bool hopeless) {
    const double nodes = hopeless                       ? kBriefWork / kWorkPerNode
                         : exact_work_ < kInfinity      ? exact_work_ / kWorkPerNode / 8
                         : graph_.size() <= kSmallModel ? 2e7
                                                        : 2e8;
    const double limit = std::clamp(nodes / count(), 16.0, 16384.0);
    return !hopeless && is_enough_for_most(walk, limit) ? limit * kGrowth * kGrowth : limit;
  }

  void try_other_engines(double next_round, bool hopeless) {
    const double affordable = next_round * kWorkPerNode;
    const bool worth_planning = !planned_ && next_round > 4 * kNodesToPlanASpin * graph_.size();
    if (worth_planning || (exact_work_ < kInfinity && exact_work_ <= affordable))
      eliminate(affordable);
    if (hopeless || open_.empty() || next_round < kCostlyRound || run_.stopped()) return;

    std::optional<Mixture> mixture;
    if (!std::exchange(pinned_, true) && graph_.size() <= kMostSpinsToPin)
      mixture = pin_and_eliminate();
    if (!run_.options().confidence || exact_work_ < kInfinity) return;
    // Samples take over once they promise more than the walk has given.
    const double samples = std::min(next_round, 1e10) / (kNodesToSampleASpin * graph_.size());
    const bool promising =
        samples > 24 / (finest_goal_ * finest_goal_) || 5 / std::sqrt(samples) < widest() / 2;
    if (mixture || promising) sample(mixture);
  }

  /// Returns the mixture if sampling it could meet the goals. Its questions are then the open ones.
  std::optional<Mixture> pin_and_eliminate() {
    std::optional<Mixture> mixture = solve_pinned(graph_, open_questions(), finest_goal_ / 4, run_);
    if (!mixture) return std::nullopt;
    engines_.add("eliminate");
    std::vector<Interval> still_open;
    for (std::size_t i = 0; i < open_.size(); ++i) {
      Question& question = questions_[open_[i]];
      const Interval answer = mixture->answer(i, kAnyProbability);
      if (answer.width() < question.answer.width() / 2)
        question.guess = mixture->answers[i].middle();
      question.learn(answer);
      if (!question.is_answered()) still_open.push_back(mixture->answers[i]);
    }
    drop_answered();
    mixture->answers = std::move(still_open);
    const bool useful = mixture->unknown() < 0.8 * finest_goal_ && mixture->sampled < 0.7;
    return useful && mixture->sampled > 0 ? mixture : std::nullopt;
  }

  /// The risk is spent once, so this ends the work.
  void sample(const std::optional<Mixture>& mixture) {
    std::vector<Question> open = open_questions();
    if (!open.empty()) ending_ = answer_by_sampling(graph_, open, mixture, engines_, run_);
    for (std::size_t i = 0; i < open.size(); ++i) questions_[open_[i]] = open[i];
    open_.clear();
  }

  [[nodiscard]] std::vector<Question> open_questions() const {
    std::vector<Question> open;
    open.reserve(open_.size());
    for (const std::uint32_t i : open_) open.push_back(questions_[i]);
    return open;
  }

  [[nodiscard]] double count() const { return static_cast<double>(open_.size()); }

  [[nodiscard]] double widest() const {
    double width = 0;
    for (const std::uint32_t i : open_) width = std::max(width, questions_[i].answer.width());
    return width;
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
    show_progress(0.5, widest() / 2, finest_goal_ / 2, run_);
  }

  const Graph& graph_;
  std::span<Question> questions_;
  std::vector<std::uint32_t> open_;  // In the order of their first spins.
  EngineList& engines_;
  Run& run_;
  double finest_goal_ = 1;
  Ending ending_ = Ending::kExhausted;
  bool planned_ = false;
  bool pinned_ = false;
  double exact_work_ = kInfinity;  // Of the cheapest component that could be eliminated.
};

}  // namespace

Ending answer_questions(const Graph& graph, std::span<Question> questions, EngineList& engines,
                        Run& run) {
  return MarginalSolver(graph, questions, engines, run).solve();
}

}  // namespace spinbound
