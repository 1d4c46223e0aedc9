#include "engines/eliminate/answers.hpp"

#include "engines/eliminate/backward.hpp"
#include "model/problem.hpp"

namespace spinbound {
namespace {

struct Solved {
  Sum log_z;
  ExactMarginals marginals;
};

std::optional<Solved> solve_both_ways(const Graph& graph, const Plan& plan, bool with_edges,
                                      Eliminator& eliminator, Run& run) {
  Conditionals conditionals;
  const std::optional<Sum> log_z = eliminator.log_z(graph, plan, &conditionals);
  if (!log_z) return std::nullopt;
  eliminator.release_large_tables();
  auto marginals = backward_marginals(graph, plan, conditionals, {with_edges}, run);
  return marginals ? std::optional(Solved{*log_z, std::move(*marginals)}) : std::nullopt;
}

/// P(+1) of each other spin, when u is pinned. Empty if the run was stopped.
std::vector<Interval> plus_when_pinned(const Graph& graph, Plan plan, Spin u, std::int8_t value,
                                       int threads, Run& run) {
  Problem rest{graph};
  State pin(graph.size(), 0);
  pin[u] = value;
  pin_spins(rest, pin, 1);
  plan.drop(u, rest.graph);
  Eliminator eliminator(run, threads);
  const std::optional<Solved> solved = solve_both_ways(rest.graph, plan, false, eliminator, run);
  std::vector<Interval> plus(solved ? graph.size() : 0);
  for (Spin v = 0; v < plus.size(); ++v) {
    if (v != u) plus[v] = rest.model_probability(solved->marginals.plus_of(rest.index[v]));
  }
  return plus;
}

std::optional<Arc> arc_from_earlier(const Graph& graph, const Plan& plan, Spin u, Spin v) {
  if (plan.step_of[u] > plan.step_of[v]) std::swap(u, v);
  for (const Arc arc : graph.arcs(u)) {
    if (graph.to[arc] == v) return arc;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Sum> answer_exactly(const Graph& graph, const Plan& plan,
                                  std::span<Question> questions, Eliminator& eliminator, Run& run) {
  if (questions.empty()) return eliminator.log_z(graph, plan);
  const bool any_pair = std::ranges::any_of(questions, &Question::is_pair);
  const std::optional<Solved> solved = solve_both_ways(graph, plan, any_pair, eliminator, run);
  if (!solved) return std::nullopt;
  const ExactMarginals& exact = solved->marginals;

  Spin pinned = kNoSpin;
  std::vector<Interval> if_plus;
  std::vector<Interval> if_minus;
  for (Question& question : questions) {
    const auto [u, v] = std::pair(question.u, question.v);
    if (!question.is_pair()) {
      question.learn(exact.plus_of(u));
    } else if (const std::optional<Arc> arc = arc_from_earlier(graph, plan, u, v)) {
      question.learn(Interval::around(exact.equal[*arc], exact.error));
    } else {
      if (std::exchange(pinned, u) != u) {
        if_plus = plus_when_pinned(graph, plan, u, 1, eliminator.threads(), run);
        if_minus = plus_when_pinned(graph, plan, u, -1, eliminator.threads(), run);
      }
      if (if_plus.empty() || if_minus.empty()) return std::nullopt;
      question.learn(chance_of_equal(exact.plus_of(u), if_plus[v], if_minus[v]));
    }
  }
  return solved->log_z;
}

}  // namespace spinbound
