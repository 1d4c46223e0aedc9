#include "targets/marginals.hpp"

#include "base/runtime/counting_sort.hpp"
#include "model/rough.hpp"

namespace spinbound {
namespace {

/// Huge couplings can leave an elimination wider than this, where a walk may still be sharp.
constexpr double kExactButForRounding = 1e-9;
/// Stands for a question that is about to leave the open ones.
constexpr std::uint32_t kClosed = ~std::uint32_t{0};

struct Widest {
  double width = 0;

  void operator+=(Widest other) { width = std::max(width, other.width); }
};

}  // namespace

MarginalTargets::MarginalTargets(const Graph& graph, std::span<Question> questions, Run& run)
    : Targets(run), graph_(graph), questions_(questions) {
  open_ =
      order_by_key(questions.size(), graph.size(), [&](std::size_t i) { return questions[i].u; });
  for (const Question& question : questions) finest_goal_ = std::min(finest_goal_, question.goal);
}

std::span<const std::uint32_t> MarginalTargets::open_at(Spin u) const {
  const auto first_spin = [&](std::uint32_t i) { return questions_[i].u; };
  return {std::ranges::lower_bound(open_, u, {}, first_spin),
          std::ranges::upper_bound(open_, u, {}, first_spin)};
}

void MarginalTargets::tighten_likely(std::uint32_t question, Interval answer, double guess) {
  likely_.resize(questions_.size(), kAnyProbability);
  // An interval that misses those before it is one of the failures that the risk allows.
  const Interval both = intersect(best_answer(question), answer);
  if (both.width() < 0) return;
  likely_[question] = both;
  if (answer.width() < questions_[question].answer.width()) questions_[question].guess = guess;
}

Interval MarginalTargets::best_answer(std::uint32_t question) const {
  const Question& own = questions_[question];
  if (likely_.empty() || own.is_answered()) return own.answer;
  const Interval both = intersect(own.answer, likely_[question]);
  return both.width() < 0 ? own.answer : both;
}

Estimate MarginalTargets::monte_carlo(std::uint32_t question) const {
  if (annealed_.empty() || !annealed_[question].exists()) return {};
  const Interval bounds = best_answer(question);
  Estimate best = annealed_[question].within(bounds);
  if (bounds.width() <= std::max(questions_[question].goal, 2 * best.error)) return {};
  const Estimate guess{questions_[question].guess, guess_error};
  if (guess.error < best.error && !std::isnan(guess.value) && !guess.disagrees_with(best))
    best.value = bounds.clamp(guess.value);
  return best;
}

void MarginalTargets::take_estimate(std::uint32_t question, const Estimate& chance, Origin origin) {
  annealed_.resize(questions_.size());
  annealed_[question].take(chance, origin);
}

void MarginalTargets::review_estimates() {
  shortfall_ = 0;
  for (const std::uint32_t i : open_) {
    const double width = std::min(best_answer(i).width(), 2 * monte_carlo(i).settled_error());
    shortfall_ = std::max(shortfall_, width / questions_[i].goal);
  }
  note_estimate(shortfall_ * goal() / 2);
}

void MarginalTargets::update(std::span<const std::int8_t> solved) {
  const Widest widest =
      sum_each_index<Widest>(run_.threads(), open_.size(), [&](Widest& most, std::size_t place) {
        const Question& question = questions_[open_[place]];
        const double width = best_answer(open_[place]).width();
        const bool exact = !solved.empty() && solved[question.u] != 0;
        if (width <= question.goal || (exact && width < kExactButForRounding)) {
          open_[place] = kClosed;
        } else {
          most += {width};
        }
      });
  std::erase(open_, kClosed);
  widest_ = widest.width;
  shortfall_ = widest_ / finest_goal_;
  if (has_estimates()) review_estimates();
  note_gain();
}

bool MarginalTargets::finish() {
  if (!open_.empty()) {
    Buffer<Interval> plus(graph_.size());
    for_each_index(run_.threads(), graph_.size(),
                   [&](Spin v) { plus[v] = rough_probability(graph_, v); });
    for (const Question& question : questions_) {
      if (!question.is_pair()) plus[question.u] = intersect(plus[question.u], question.answer);
    }
    const auto is_open = [&](std::uint32_t i) {
      return best_answer(i).width() > questions_[i].goal;
    };
    for_each_index(run_.threads(), questions_.size(), [&](std::uint32_t i) {
      if (!is_open(i)) return;
      Question& question = questions_[i];
      const Interval first = plus[question.u];
      question.learn(question.is_pair() ? rough_chance_of_equal(first, plus[question.v]) : first);
    });
  }
  bool certain = true;
  for (std::uint32_t i = 0; i < likely_.size(); ++i) {
    const Interval answer = best_answer(i);
    certain &= answer.lo == questions_[i].answer.lo && answer.hi == questions_[i].answer.hi;
    questions_[i].answer = answer;
  }
  return certain;
}

}  // namespace spinbound
