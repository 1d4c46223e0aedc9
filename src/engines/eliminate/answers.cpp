#include "engines/eliminate/answers.hpp"

#include "engines/eliminate/backward.hpp"

namespace spinbound {
namespace {

std::optional<ExactMarginals> all_marginals(const Graph& graph, const Plan& plan, bool with_edges,
                                            Eliminator& eliminator, Run& run) {
  Conditionals conditionals;
  if (!eliminator.log_z(graph, plan, &conditionals)) return std::nullopt;
  eliminator.release_large_tables();
  return backward_marginals(graph, plan, conditionals, {with_edges}, run);
}

/// Marginals given one spin. A field that beats its couplings by 40 is a pin but for a chance of
/// e^-80, which is far within the error bound, and unlike a pin it leaves the plan as it is.
std::optional<ExactMarginals> marginals_given(Graph graph, const Plan& plan, Spin u, int value,
                                              Eliminator& eliminator, Run& run) {
  graph.field[u] = value * (graph.coupling_sum(u) * (1 + 0x1p-20) + 40);
  return all_marginals(graph, plan, false, eliminator, run);
}

std::optional<Arc> arc_from_earlier(const Graph& graph, const Plan& plan, Spin u, Spin v) {
  if (plan.step_of[u] > plan.step_of[v]) std::swap(u, v);
  for (const Arc arc : graph.arcs(u)) {
    if (graph.to[arc] == v) return arc;
  }
  return std::nullopt;
}

}  // namespace

bool answer_exactly(const Graph& graph, const Plan& plan, std::span<Question> questions,
                    Eliminator& eliminator, Run& run) {
  const bool any_pair =
      std::any_of(questions.begin(), questions.end(), std::mem_fn(&Question::is_pair));
  const auto exact = all_marginals(graph, plan, any_pair, eliminator, run);
  if (!exact) return false;

  Spin given = kNoSpin;
  std::optional<ExactMarginals> if_plus;
  std::optional<ExactMarginals> if_minus;
  for (Question& question : questions) {
    const auto [u, v] = std::pair(question.u, question.v);
    if (!question.is_pair()) {
      question.learn(exact->plus_of(u));
    } else if (const std::optional<Arc> arc = arc_from_earlier(graph, plan, u, v)) {
      question.learn(Interval::around(exact->equal[*arc], exact->error));
    } else {
      if (std::exchange(given, u) != u) {
        if_plus = marginals_given(graph, plan, u, 1, eliminator, run);
        if_minus = marginals_given(graph, plan, u, -1, eliminator, run);
      }
      if (!if_plus || !if_minus) return false;
      question.learn(chance_of_equal(exact->plus_of(u), if_plus->plus_of(v), if_minus->plus_of(v)));
    }
  }
  return true;
}

}  // namespace spinbound
