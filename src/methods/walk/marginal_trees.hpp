// Grows the walk trees of some questions at a time, and tallies what they took and gave. Which
// questions those are, and how far they go, is up to the caller.
#pragma once

#include <cmath>
#include <optional>
#include <unordered_map>
#include <vector>

#include "engines/walk/beliefs.hpp"
#include "engines/walk/marginals.hpp"
#include "targets/marginals.hpp"

namespace spinbound {

class MarginalTrees {
 public:
  /// The tables that pay for the trees to come.
  struct Needs {
    int belief_rounds;  ///< With none, the fields stand in for beliefs.
    bool sided;
    bool open_leaves;
  };

  struct Reach {
    double nodes;            ///< About the most in one tree.
    double milestone;        ///< The width that is good enough for now.
    double pause = 0;        ///< A greater one, at which a tree is left to be grown again later.
    bool are_small = false;  ///< Whether nearly all trees will end far below `nodes`.
  };

  /// What some trees took, and what they would still need.
  struct Tally {
    double questions = 0;
    double work = 0;
    double unfinished = 0;  // The questions that a larger tree would help.
    double log_gain = 0;    // Over those: the sum of ln(width after / width before)...
    double growth = 0;      // ...and of the factors by which their trees must grow.
  };

  explicit MarginalTrees(MarginalTargets& targets) : targets_(targets), run_(targets.run()) {}

  [[nodiscard]] bool is_prepared() const { return walk_.has_value(); }
  /// Why some trees can go no further.
  [[nodiscard]] Ending stuck() const { return stuck_; }
  /// Of all the trees that have paused.
  [[nodiscard]] double paused_work() const { return paused_work_; }

  void prepare(Needs needs) {
    const Graph& graph = targets_.graph();
    const bool is_surer = needs.belief_rounds > belief_rounds_;
    if (is_surer) beliefs_ = guess_fields(graph, needs.belief_rounds, run_);
    if (run_.should_stop()) return;
    if (!walk_ || is_surer || (needs.sided && !sided_)) {
      walk_.reset();
      sided_ |= needs.sided;
      belief_rounds_ = std::max(belief_rounds_, needs.belief_rounds);
      walk_ = make_walk_graph(graph, run_, {beliefs_, sided_});
    }
    if (needs.open_leaves) tabulate_open_leaves(*walk_, run_);
  }

  /// Grows the trees of the questions `some`, and adds those that need larger ones to `unfinished`.
  /// Returns those that paused short of the milestone.
  std::vector<std::uint32_t> grow(std::span<const std::uint32_t> some, const Reach& reach,
                                  std::vector<std::uint32_t>& unfinished, Tally& tally) {
    const std::span<Question> questions = targets_.questions();
    std::vector<double> before(some.size());
    for (std::size_t i = 0; i < some.size(); ++i) before[i] = questions[some[i]].answer.width();
    const double start = run_.work();
    const TreeLimits limits{static_cast<std::size_t>(reach.nodes),
                            std::max(reach.pause, reach.milestone), reach.are_small};
    const std::vector<Ending> endings =
        refine_marginals(walk_.value(), questions, some, limits, run_);
    const double each = (run_.work() - start) / static_cast<double>(some.size());
    std::vector<std::uint32_t> paused;
    for (std::size_t i = 0; i < some.size(); ++i) {
      const Question& question = questions[some[i]];
      if (endings[i] == Ending::kReached && reach.pause > reach.milestone &&
          !question.is_answered()) {
        paused.push_back(some[i]);
        paused_work_ += each;
        before_pause_.try_emplace(some[i], before[i]);
        continue;
      }
      if (!before_pause_.empty()) {
        if (const auto first = before_pause_.extract(some[i])) before[i] = first.mapped();
      }
      ++tally.questions;
      tally.work += each;
      if (endings[i] < Ending::kOverBudget) stuck_ = std::max(stuck_, endings[i]);
      if (endings[i] < Ending::kOverBudget || question.is_answered()) continue;
      unfinished.push_back(some[i]);
      ++tally.unfinished;
      tally.log_gain += std::log(question.answer.width() / before[i]);
      tally.growth += std::pow(question.answer.width() / question.goal, exponent);
    }
    return paused;
  }

  double exponent = 0.8;  ///< A forecast: of the size of a tree, as a power of 1 / width.

 private:
  MarginalTargets& targets_;
  Run& run_;
  Buffer<float> beliefs_;             // Empty if there are few questions.
  int belief_rounds_ = 0;             // That gave them.
  std::optional<WalkGraph> walk_;     // Made in the first step, and again for surer beliefs...
  bool sided_ = false;                // ...or with guesses, once the trees are large.
  Ending stuck_ = Ending::kRounding;  // See stuck().
  double paused_work_ = 0;            // See paused_work().
  std::unordered_map<std::uint32_t, double> before_pause_;  // By question: its width as it came.
};

}  // namespace spinbound
