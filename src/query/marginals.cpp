// Turns a query into questions about probabilities, and their answers into a result.
#include "base/numeric/decimal.hpp"
#include "base/runtime/parallel.hpp"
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

/// What the user asked, from its question. `ends` is null unless it is a pair of a binary model.
Bounds value_of(const Question& question, const Question* ends) {
  Interval value = question.answer;
  double guess = question.guess;
  if (ends != nullptr) {
    value = chance_of_both(value, ends[0].answer, ends[1].answer);
    // Only intervals that are not certain can contradict each other.
    value.lo = std::min(value.lo, value.hi);
    guess = (guess + ends[0].estimate() + ends[1].estimate() - 1) / 2;
  } else if (question.is_pair()) {
    value = mean_of_pair(value);
    guess = 2 * guess - 1;
  }
  return {value.best(guess), value.lo, value.hi};
}

/// Of some answers.
struct Worst {
  double half_width = 0;
  std::optional<double> error;  ///< If they are estimates.

  void operator+=(const Worst& other) {
    half_width = std::max(half_width, other.half_width);
    error = std::max(error, other.error);
  }
};

}  // namespace

Marginals solve_marginals(const ModelData& model, const MarginalQuery& query, Run& run) {
  const double eps = run.options().marginal_eps();
  set_leeway(run, eps, Options::kApproximateMarginalEps);
  Buffer<Question> questions = questions_of(model, query, eps);
  if (run.method() == Method::weitz && (query.edges || !query.pairs.empty())) {
    throw InputError("method weitz does not give pairs");
  }
  const std::size_t asked = questions.size();
  if (model.binary) ask_for_ends(questions);
  const Answered answered = answer_for_model(model, questions, run);

  Marginals result;
  const std::size_t spins = query.spins ? query.spins->size() : model.size();
  result.spins.resize(spins);
  result.pairs.resize(asked - spins);
  result.estimated = !answered.estimated.empty();
  result.settled = answered.is_settled;
  const auto fill_in = [&](Worst& worst, std::size_t i) {
    const auto value_in = [&](const Buffer<Question>& all) {
      return value_of(all[i], model.binary && i >= spins ? &all[asked + 2 * (i - spins)] : nullptr);
    };
    Bounds bounds = value_in(questions);
    const double radius = half_width({bounds.lower, bounds.upper});
    std::optional<double> error;
    if (result.estimated || run.is_approximate()) error = radius;
    if (result.estimated) {
      const auto [estimate, low, high] = value_in(answered.estimated);
      if (const double own = std::max(estimate - low, high - estimate); own < radius) {
        bounds.estimate = std::clamp(estimate, bounds.lower, bounds.upper);
        error = own;
      }
    }
    worst += {radius, result.estimated ? error : std::nullopt};
    if (i < spins) {
      result.spins[i] = {bounds, questions[i].u, error};
    } else {
      result.pairs[i - spins] = {bounds, questions[i].u, questions[i].v, error};
    }
  };
  const auto worst = sum_each_index<Worst>(run.threads(), asked, fill_in);
  const Accuracy accuracy{.half_width = worst.half_width,
                          .eps = eps,
                          .rounding = answered.problem.slack / 2 + 4 * kRoundoff,
                          .certain = answered.certain,
                          .error = worst.error,
                          .is_settled = answered.is_settled};
  static_cast<Report&>(result) =
      make_report(answered.outcome, accuracy, {answered.problem.graph, true}, run);
  return result;
}

Marginals marginals(const Model& model, const Options& options, const MarginalQuery& query) {
  Run run(options);
  return solve_marginals(data_of(model), query, run);
}

}  // namespace spinbound
