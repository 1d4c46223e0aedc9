// Turns a query into questions about probabilities, and their answers into a result.
#include "base/numeric/decimal.hpp"
#include "model/terms.hpp"
#include "query/model_marginals.hpp"
#include "query/query.hpp"
#include "query/report.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

Buffer<Question> questions_of(const ModelData& model, const MarginalQuery& query, double eps) {
  Buffer<Question> questions;
  questions.reserve((query.spins ? 0 : model.size()) + (query.edges ? model.edges.size() : 0));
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

/// For a binary model, adds the marginals of each pair's two spins, in order.
void ask_for_ends(Buffer<Question>& questions) {
  for (std::size_t i = 0, asked = questions.size(); i < asked; ++i) {
    const Question pair = questions[i];
    if (pair.is_pair())
      questions.insert(questions.end(),
                       {{pair.u, kNoSpin, pair.goal}, {pair.v, kNoSpin, pair.goal}});
  }
}

/// P(both are +1).
Interval chance_of_both(Interval equal, Interval u_plus, Interval v_plus) {
  return intersect((equal + u_plus + v_plus - Interval::exactly(1)) / 2,
                   {0, std::min(u_plus.hi, v_plus.hi)});
}

Interval mean_of_pair(Interval equal) {
  // Doubling is exact, and so is the subtraction when the probability is 0 or 1.
  const Interval twice{2 * equal.lo, 2 * equal.hi};
  if (twice.lo == 2) return Interval::exactly(1);
  return intersect(twice - Interval::exactly(1), {-1, 1});
}

}  // namespace

Marginals solve_marginals(const ModelData& model, const MarginalQuery& query, Run& run) {
  const double eps = run.options().eps.value_or(Options::kMarginalEps);
  Buffer<Question> questions = questions_of(model, query, eps);
  if (run.method() == Method::weitz && (query.edges || !query.pairs.empty())) {
    throw InputError("method weitz does not give pairs");
  }
  const std::size_t asked = questions.size();
  if (model.binary) ask_for_ends(questions);
  const Answered answered = answer_for_model(model, questions, run);

  Marginals result;
  const std::size_t spins = query.spins ? query.spins->size() : model.size();
  result.spins.reserve(spins);
  result.pairs.reserve(asked - spins);
  double widest = 0;
  const Question* ends = questions.data() + asked;
  for (const Question& question : std::span(questions).first(asked)) {
    Interval value = question.answer;
    double guess = question.guess;
    if (question.is_pair() && model.binary) {
      value = chance_of_both(value, ends[0].answer, ends[1].answer);
      // Only probabilistic intervals can contradict each other.
      value.lo = std::min(value.lo, value.hi);
      guess = (guess + ends[0].estimate() + ends[1].estimate() - 1) / 2;
      ends += 2;
    } else if (question.is_pair()) {
      value = mean_of_pair(value);
      guess = 2 * guess - 1;
    }
    const Bounds bounds{value.best(guess), value.lo, value.hi};
    if (question.is_pair()) {
      result.pairs.push_back({bounds, question.u, question.v});
    } else {
      result.spins.push_back({bounds, question.u});
    }
    widest = std::max(widest, half_width(value));
  }
  const Accuracy accuracy{widest, eps, answered.problem.slack / 2 + 4 * kRoundoff,
                          answered.certain};
  static_cast<Report&>(result) =
      make_report(answered.outcome, accuracy, {answered.problem.graph, true}, run);
  return result;
}

Marginals marginals(const Model& model, const Options& options, const MarginalQuery& query) {
  Run run(options);
  return solve_marginals(data_of(model), query, run);
}

}  // namespace spinbound
