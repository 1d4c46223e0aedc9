// Turns a query into questions about probabilities, and their answers into a result.
#include <numeric>

#include "solve/model_marginals.hpp"
#include "solve/published.hpp"
#include "solve/solve.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// Each edge once, as and where the model first gives it.
std::vector<Edge> distinct_edges(const ModelData& model) {
  const auto key = [&](std::size_t i) {
    return std::pair<Spin, Spin>(std::minmax(model.edges[i].u, model.edges[i].v));
  };
  std::vector<std::size_t> order(model.edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return key(a) < key(b); });
  order.erase(
      std::unique(order.begin(), order.end(), [&](auto a, auto b) { return key(a) == key(b); }),
      order.end());
  std::sort(order.begin(), order.end());
  std::vector<Edge> edges;
  edges.reserve(order.size());
  for (const std::size_t i : order) edges.push_back(model.edges[i]);
  return edges;
}

std::vector<Question> questions_of(const ModelData& model, const MarginalQuery& query, double eps) {
  std::vector<Question> questions;
  if (query.spins) {
    for (const std::string& label : *query.spins) {
      questions.push_back({model.existing_spin(label), kNoSpin, 2 * eps});
    }
  } else {
    for (Spin v = 0; v < model.size(); ++v) questions.push_back({v, kNoSpin, 2 * eps});
  }
  // The mean of s_u s_v has twice the range of the chance that they are equal.
  if (query.edges) {
    for (const Edge& edge : distinct_edges(model)) questions.push_back({edge.u, edge.v, eps});
  }
  for (const auto& [u, v] : query.pairs) {
    questions.push_back({model.existing_spin(u), model.existing_spin(v), eps});
  }
  return questions;
}

Interval mean_of_pair(Interval equal) {
  // Doubling is exact, and so is the subtraction when the probability is 0 or 1.
  const Interval twice{2 * equal.lo, 2 * equal.hi};
  if (twice.lo == 2) return Interval::exactly(1);
  return intersect(twice - Interval::exactly(1), {-1, 1});
}

}  // namespace

Marginals solve_marginals(const ModelData& model, const MarginalQuery& query, Run& run) {
  require_method(
      run, "marginals",
      {Method::automatic, Method::walk, Method::eliminate, Method::glauber, Method::weitz});
  if (run.options().method == Method::glauber) std::ignore = run.confidence();
  const double eps = run.options().eps.value_or(Options::kMarginalEps);
  std::vector<Question> questions = questions_of(model, query, eps);
  if (run.options().method == Method::weitz) {
    if (query.edges || !query.pairs.empty()) throw InputError("method weitz does not give pairs");
    std::vector<Spin> spins(questions.size());
    std::transform(questions.begin(), questions.end(), spins.begin(), std::mem_fn(&Question::u));
    return weitz_marginals(model, spins, run);
  }
  EngineList engines;
  const Ending ending = answer_for_model(model, questions, engines, run);

  Marginals result;
  double widest = 0;
  for (const Question& question : questions) {
    const Interval value = question.is_pair() ? mean_of_pair(question.answer) : question.answer;
    const double guess = question.is_pair() ? 2 * question.guess - 1 : question.guess;
    const Bounds bounds{value.best(guess), value.lo, value.hi};
    if (question.is_pair()) {
      result.pairs.push_back({bounds, question.u, question.v});
    } else {
      result.spins.push_back({bounds, question.u});
    }
    widest = std::max(widest, value.width());
  }
  static_cast<Report&>(result) = make_report(ending, widest / 2, eps, engines, run);
  return result;
}

Marginals marginals(const Model& model, const Options& options, const MarginalQuery& query) {
  Run run(options);
  return solve_marginals(data_of(model), query, run);
}

}  // namespace spinbound
