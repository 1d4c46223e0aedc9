#include "query/model_marginals.hpp"

#include "model/leaves.hpp"
#include "model/split.hpp"
#include "schedule/scheduler.hpp"

namespace spinbound {
namespace {

/// How the answer about a pair is found.
enum class Route : std::uint8_t { kSameSpin, kIndependent, kLeafAndParent, kMethods };

class ModelMarginals {
 public:
  ModelMarginals(const ModelData& model, std::span<Question> questions, Run& run)
      : model_(model),
        questions_(questions),
        threads_(run.threads()),
        problem_(prepare(model, run.options().beta, run.threads())) {
    const std::vector<Spin> apart = spins_of_distant_pairs();
    leaves_ = fold_leaves(problem_, run, apart);
    leaf_of_.assign(leaves_.empty() ? 0 : model.size(), nullptr);
    for (const Leaf& leaf : leaves_) leaf_of_[leaf.spin] = &leaf;
    if (!apart.empty()) components_.emplace(problem_.graph, run.threads());
  }

  Answered solve(Run& run) && {
    const Graph& graph = problem_.graph;
    Buffer<Question> core = questions_for_methods();
    MarginalTargets targets(graph, core, run);
    const Outcome outcome = spinbound::solve(&targets, run);
    Answered answered{outcome, targets.finish()};
    if (targets.has_estimates()) estimate(targets, answered);
    answer_from(core, questions_);
    answered.problem = std::move(problem_);
    return answered;
  }

 private:
  /// Standard errors take the same way to the model as bounds do.
  void estimate(const MarginalTargets& targets, Answered& answered) {
    Buffer<Question> core(targets.questions().begin(), targets.questions().end());
    bool is_any = false;
    for (const std::uint32_t i : targets.open()) {
      const Estimate annealed = targets.monte_carlo(i);
      if (!annealed.exists()) continue;
      core[i].answer = intersect(annealed.range(), kAnyProbability);
      core[i].guess = annealed.value;
      answered.is_settled &= annealed.is_settled;
      is_any = true;
    }
    if (!is_any) return;
    answered.estimated.assign(questions_.begin(), questions_.end());
    answer_from(core, answered.estimated);
  }

  /// `core` holds the answers to questions_for_methods().
  void answer_from(std::span<const Question> core, std::span<Question> questions) {
    auto next = core.begin();
    const auto take_next = [&] {
      const Question& solved = *next++;
      return std::pair(solved.answer, solved.estimate());
    };
    Buffer<double> guess(model_.size(), kNoGuess);
    plus_.resize(model_.size());
    for (Spin v = 0; v < model_.size(); ++v) {
      if (model_.pinned[v] != 0) plus_[v] = Interval::exactly(model_.pinned[v] > 0 ? 1 : 0);
      if (is_asked_of_methods(v)) std::tie(plus_[v], guess[v]) = take_next();
    }
    for (const Leaf& leaf : leaves_) {
      if (goal_[leaf.spin] == kInfinity) continue;
      plus_[leaf.spin] = mix(plus_[leaf.parent], leaf.plus_given(1), leaf.plus_given(-1));
      guess[leaf.spin] =
          std::lerp(leaf.plus_given(-1).lo, leaf.plus_given(1).lo, guess[leaf.parent]);
    }
    const auto bounds_on = [&](Spin v) { return plus_[v]; };
    const auto guess_at = [&](Spin v) { return Interval::exactly(plus_[v].best(guess[v])); };
    for_each_index(threads_, questions.size(), [&](std::size_t i) {
      Question& question = questions[i];
      if (question.is_pair()) return;
      question.guess = guess[question.u];
      const Interval plus = plus_[question.u];
      question.learn(model_.pinned[question.u] != 0 ? plus : problem_.model_probability(plus));
    });
    const auto is_pair = [&](std::size_t i) { return questions[i].is_pair(); };
    for (const std::uint32_t i : indices_where(threads_, questions.size(), is_pair)) {
      Question& pair = questions[i];
      const Route route = route_of(pair);
      const auto [answer, best] =
          route == Route::kMethods
              ? take_next()
              : std::pair(derive(pair, route, bounds_on), derive(pair, route, guess_at).middle());
      pair.guess = best;
      pair.learn(route == Route::kSameSpin ? answer : problem_.model_probability(answer));
    }
  }

  /// Leaves may be folded away unless they are in a pair that is not an edge.
  [[nodiscard]] std::vector<Spin> spins_of_distant_pairs() const {
    const auto is_distant = [&](std::size_t i) {
      const Question& pair = questions_[i];
      return pair.is_pair() && pair.u != pair.v && !is_pinned_pair(pair) &&
             !problem_.graph.has_edge(problem_.index_of(pair.u), problem_.index_of(pair.v));
    };
    std::vector<Spin> spins;
    for (const std::uint32_t i : indices_where(threads_, questions_.size(), is_distant)) {
      spins.insert(spins.end(), {questions_[i].u, questions_[i].v});
    }
    return spins;
  }

  [[nodiscard]] bool is_pinned_pair(const Question& pair) const {
    return model_.pinned[pair.u] != 0 || model_.pinned[pair.v] != 0;
  }

  /// The spin of the pair that was folded into the other, or null.
  [[nodiscard]] const Leaf* leaf_in(const Question& pair) const {
    if (leaves_.empty()) return nullptr;
    const Leaf* leaf = leaf_of_[pair.u];
    return leaf != nullptr && leaf->parent == pair.v ? leaf : leaf_of_[pair.v];
  }

  [[nodiscard]] Route route_of(const Question& pair) const {
    if (pair.u == pair.v) return Route::kSameSpin;
    if (is_pinned_pair(pair)) return Route::kIndependent;
    if (leaf_in(pair) != nullptr) return Route::kLeafAndParent;
    const bool joined = !components_ || components_->are_joined(problem_.index_of(pair.u),
                                                                problem_.index_of(pair.v));
    return joined ? Route::kMethods : Route::kIndependent;
  }

  [[nodiscard]] bool is_asked_of_methods(Spin v) const {
    return goal_[v] < kInfinity && problem_.index_of(v) != kNoSpin;
  }

  /// First the spins, in order, then the pairs.
  Buffer<Question> questions_for_methods() {
    goal_.assign(model_.size(), kInfinity);
    const auto want = [&](Spin v, double goal) { goal_[v] = std::min(goal_[v], goal); };
    Buffer<Question> pairs;
    pairs.reserve(questions_.size());
    for (const Question& question : questions_) {
      // If rounding has taken most of the goal, the methods go as far as is still of use.
      const double goal =
          std::max({question.goal * (1 - 1e-3) - problem_.slack, problem_.slack / 16, kRoundoff});
      if (!question.is_pair()) {
        want(question.u, goal);
      } else if (const Route route = route_of(question); route == Route::kMethods) {
        pairs.push_back({problem_.index_of(question.u), problem_.index_of(question.v), goal});
      } else if (route != Route::kSameSpin) {
        want(question.u, goal / 2);
        want(question.v, goal / 2);
      }
    }
    // A leaf's marginal follows from its parent's, and is no wider but for rounding.
    std::for_each(leaves_.rbegin(), leaves_.rend(),
                  [&](const Leaf& leaf) { want(leaf.parent, goal_[leaf.spin]); });

    Buffer<Question> core;
    core.reserve(problem_.graph.size() + pairs.size());
    for (Spin v = 0; v < model_.size(); ++v) {
      if (is_asked_of_methods(v)) core.push_back({problem_.index_of(v), kNoSpin, goal_[v]});
    }
    core.insert(core.end(), pairs.begin(), pairs.end());
    return core;
  }

  /// `plus` gives a spin's marginal.
  template <class Plus>
  [[nodiscard]] Interval derive(const Question& question, Route route, const Plus& plus) const {
    if (route == Route::kSameSpin) return Interval::exactly(1);
    if (route == Route::kIndependent) {
      return chance_of_equal(plus(question.u), plus(question.v), plus(question.v));
    }
    const Leaf& leaf = *leaf_in(question);
    return chance_of_equal(plus(leaf.parent), leaf.plus_given(1), leaf.plus_given(-1));
  }

  const ModelData& model_;
  std::span<Question> questions_;
  int threads_;
  Problem problem_;
  std::vector<Leaf> leaves_;
  std::vector<const Leaf*> leaf_of_;      // By spin of the model; empty if there are no leaves.
  std::optional<Components> components_;  // Of the graph, unless every pair is an edge.
  Buffer<double> goal_;    // By spin of the model; infinite if its marginal is not needed.
  Buffer<Interval> plus_;  // By spin of the model, where it is needed.
};

}  // namespace

Answered answer_for_model(const ModelData& model, std::span<Question> questions, Run& run) {
  return ModelMarginals(model, questions, run).solve(run);
}

}  // namespace spinbound
