// Pairs that are no edge. Each needs its second spin's marginal with its first spin pinned to
// either value. The scheduler solves those two models, which the pairs with that first spin share.
#pragma once

#include "methods/scheduler.hpp"

namespace spinbound {

class DistantPairs {
 public:
  /// Those that are open now.
  DistantPairs(MarginalTargets& targets, Scheduler& scheduler);

  [[nodiscard]] bool empty() const { return pairs_.empty(); }
  /// The pinned models that are still to be solved.
  [[nodiscard]] double models_left() const;
  [[nodiscard]] double bytes_held() const { return pinned_ ? pinned_->job->bytes_held() : 0; }
  /// A pair's width is that of its first spin and of the second given the first, so each may have
  /// this much.
  [[nodiscard]] double share() const { return targets_.goal() / 2.1; }

  /// Takes in P(+1) of a pair's first spin.
  void learn_first(std::uint32_t question, Interval plus);
  /// Takes a step on the present pinned model, or on the next.
  void advance(double budget);

 private:
  struct Pair {
    std::uint32_t question;                                                 // In the targets.
    Interval first_plus = kAnyProbability;                                  // P(+1).
    std::array<Interval, 2> second_plus{kAnyProbability, kAnyProbability};  // Given -1, and +1.
  };

  /// The model given the first spin of the first pairs.
  struct Pinned {
    Pinned(Run& outer, const Graph& graph)
        : run(outer, {"pinned", outer.method()}), problem{graph} {}

    Run run;
    Problem problem;
    std::vector<Question> questions;  // The second spin of each of those pairs.
    std::unique_ptr<MarginalTargets> targets;
    std::unique_ptr<Job> job;
  };

  [[nodiscard]] const Question& question_of(const Pair& pair) const {
    return targets_.questions()[pair.question];
  }
  void pin_next();

  MarginalTargets& targets_;
  Scheduler& scheduler_;
  std::vector<Pair> pairs_;         // Those still to do, in the order of open().
  bool is_plus_ = false;            // The value of the pin, in the present or next model.
  std::unique_ptr<Pinned> pinned_;  // Null between models.
};

}  // namespace spinbound
