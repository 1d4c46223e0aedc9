#include "methods/sweep/distant_pairs.hpp"

namespace spinbound {

DistantPairs::DistantPairs(MarginalTargets& targets, Scheduler& scheduler)
    : targets_(targets), scheduler_(scheduler) {
  for (const std::uint32_t i : targets.open()) {
    const Question& pair = targets.questions()[i];
    if (pair.is_pair() && !targets.graph().has_edge(pair.u, pair.v)) pairs_.push_back({i});
  }
}

double DistantPairs::models_left() const {
  double count = is_plus_ ? -1 : 0;
  Spin last = kNoSpin;
  for (const Pair& pair : pairs_) {
    count += std::exchange(last, question_of(pair).u) != question_of(pair).u ? 2 : 0;
  }
  return count;
}

void DistantPairs::learn_first(std::uint32_t question, Interval plus) {
  const auto place_of = [&](const Pair& pair) {
    return std::pair(question_of(pair).u, pair.question);
  };
  const auto pair = std::ranges::lower_bound(pairs_, place_of({question}), {}, place_of);
  if (pair == pairs_.end() || pair->question != question) return;
  pair->first_plus = intersect_proofs(pair->first_plus, plus);
}

void DistantPairs::pin_next() {
  Run& run = targets_.run();
  pinned_ = std::make_unique<Pinned>(run, targets_.graph());
  const Spin first = question_of(pairs_.front()).u;
  State pin(targets_.graph().size(), 0);
  pin[first] = is_plus_ ? 1 : -1;
  Problem& problem = pinned_->problem;
  pin_spins(problem, pin, run.threads());
  for (const Pair& pair : pairs_) {
    if (question_of(pair).u != first) break;
    pinned_->questions.push_back({problem.index[question_of(pair).v], kNoSpin, share()});
  }
  pinned_->targets =
      std::make_unique<MarginalTargets>(problem.graph, pinned_->questions, pinned_->run);
  pinned_->job = scheduler_.start(pinned_->targets.get());
}

void DistantPairs::advance(double budget) {
  if (!pinned_) pin_next();
  const bool is_over = !pinned_->job->step(budget) || pinned_->targets->is_done();
  const std::size_t count = pinned_->questions.size();
  bool has_gained = false;
  for (std::size_t i = 0; i < count; ++i) {
    Pair& pair = pairs_[i];
    pair.second_plus[is_plus_ ? 1 : 0] =
        pinned_->problem.model_probability(pinned_->questions[i].answer);
    has_gained |= targets_.questions()[pair.question].learn(
        chance_of_equal(pair.first_plus, pair.second_plus[1], pair.second_plus[0]));
  }
  if (has_gained) targets_.update();
  if (!is_over) return;
  pinned_.reset();
  is_plus_ = !is_plus_;
  if (is_plus_) return;
  pairs_.erase(pairs_.begin(), pairs_.begin() + static_cast<std::ptrdiff_t>(count));
  std::erase_if(pairs_, [&](const Pair& pair) { return question_of(pair).is_answered(); });
}

}  // namespace spinbound
