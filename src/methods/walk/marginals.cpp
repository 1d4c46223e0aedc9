// Marginals in rounds. In each, every open question gets trees up to a common node limit, so that a
// run that is stopped finds all of them about equally far along. Trees start afresh in each round,
// so a sample of the questions first finds a limit that is enough for most, if there is one.
#include "engines/walk/marginals.hpp"

#include <numbers>

#include "engines/walk/beliefs.hpp"
#include "methods/milestone.hpp"
#include "methods/walk/method.hpp"
#include "methods/walk/tuning.hpp"

namespace spinbound {
namespace {

/// Of the questions that are tried first, for a node limit to count as enough.
constexpr double kEasyShare = 0.95;
/// Their trees stop growing where a whole round would take this many nodes.
constexpr double kWholeRoundNodes = 2e8;
/// Of the node limit, from round to round.
constexpr double kRoundGrowth = 8;
/// A goal this many times below the default is approached by way of the default.
constexpr double kWalkMilestone = 500;

class WalkRounds : public Solver {
 public:
  WalkRounds(MarginalTargets& targets, Run& run)
      : targets_(targets),
        run_(run),
        tuning_(run.tuning<RoundTuning>()),
        node_work_(work_per_node(targets.graph(), run)) {
    start_milestone();
  }

  [[nodiscard]] Forecasts forecast() const override {
    if (round_.empty()) return {};
    const double count = static_cast<double>(sampling_ ? tuning_.pilot_questions : round_.size());
    const double set_up = walk_ ? 0 : targets_.graph().extent() * kWalkArcWork;
    const double work = set_up + count * each_;
    if (!walk_) return {{"walking", work, targets_.width() / 2, kInfinity, 2}};
    const double to_goal = std::max(work, work_to_goal_);
    return {{"walking", work, to_goal > work ? targets_.width() * gain_ : 0, to_goal}};
  }

  void advance(std::string_view /*step*/, double budget) override {
    prepare_graph();
    if (run_.should_stop()) return;
    sampling_ ? try_sample() : continue_round(budget);
    if (round_.empty() && milestone_ > targets_.goal() && !run_.stopped()) start_milestone();
  }

  [[nodiscard]] Ending ending() const override { return stuck_; }

 private:
  /// What some trees took, and what they would still need.
  struct Tally {
    double questions = 0;
    double work = 0;
    double unfinished = 0;  // The questions that a larger tree would help.
    double log_gain = 0;    // Over those: the sum of ln(width after / width before)...
    double growth = 0;      // ...and of the factors by which their trees must grow.
  };

  void start_milestone() {
    milestone_ = next_milestone(std::min(milestone_, targets_.width()), targets_.goal(),
                                2 * Options::kMarginalEps, kWalkMilestone);
    round_.assign(targets_.open().begin(), targets_.open().end());
    sampling_ = round_.size() >= 16 * tuning_.pilot_questions;
    limit_ = tuning_.first_node_limit;
    each_ = limit_ * node_work_;
  }

  void prepare_graph() {
    const Graph& graph = targets_.graph();
    // A few questions about a large graph are not worth a pass over all of it.
    if (!walk_ && round_.size() * 20 > graph.size()) beliefs_ = guess_fields(graph, 6, run_);
    const double round_work = static_cast<double>(round_.size()) * each_;
    const bool sided = rounds_ > 0 && !sampling_ && limit_ >= tuning_.sided_limit &&
                       round_work > 4 * graph.extent() * kWalkArcWork;
    if (run_.should_stop()) return;
    if (!walk_ || (sided && !sided_)) {
      walk_.reset();
      walk_ = make_walk_graph(graph, run_, {beliefs_, sided});
      sided_ = sided;
    }
    if (!sampling_ && round_work > tuning_.open_leaves_above * node_work_ * graph.extent()) {
      tabulate_open_leaves(*walk_, run_);
    }
  }

  /// Grows the trees of the questions `some`, and adds those that could go on to `unfinished`.
  void grow(std::span<const std::uint32_t> some, std::vector<std::uint32_t>& unfinished,
            Tally& tally) {
    const std::span<Question> questions = targets_.questions();
    std::vector<double> before(some.size());
    for (std::size_t i = 0; i < some.size(); ++i) before[i] = questions[some[i]].answer.width();
    const double start = run_.work();
    const std::vector<Ending> endings = refine_marginals(
        walk_.value(), questions, some, {static_cast<std::size_t>(limit_), milestone_}, run_);
    tally.questions += static_cast<double>(some.size());
    tally.work += run_.work() - start;
    for (std::size_t i = 0; i < some.size(); ++i) {
      const Question& question = questions[some[i]];
      if (endings[i] < Ending::kOverBudget) stuck_ = std::max(stuck_, endings[i]);
      if (endings[i] < Ending::kOverBudget || question.is_answered()) continue;
      unfinished.push_back(some[i]);
      ++tally.unfinished;
      tally.log_gain += std::log(question.answer.width() / before[i]);
      tally.growth += std::pow(question.answer.width() / question.goal, exponent_);
    }
  }

  /// Raises the limit for as long as that may be enough for most questions.
  void try_sample() {
    std::vector<std::uint32_t> some(tuning_.pilot_questions);
    // One from each stretch, at a place that varies: even steps could keep to one edge of a grid.
    const std::size_t stretch = round_.size() / some.size();
    for (std::size_t i = 0; i < some.size(); ++i) {
      const double place = std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
      some[i] =
          round_[i * stretch + static_cast<std::size_t>(place * static_cast<double>(stretch))];
    }
    Tally tally;
    std::vector<std::uint32_t> unfinished;
    grow(some, unfinished, tally);
    const auto count = static_cast<double>(round_.size());
    each_ = tally.work / tally.questions;
    work_to_goal_ = (each_ + tally.growth * limit_ * node_work_ / tally.questions) * count;
    targets_.update();

    const double growth = kRoundGrowth;
    if (tally.unfinished <= (1 - kEasyShare) * tally.questions) {
      // Nearly all are easy, so the rest need not be held back.
      sampling_ = false;
      limit_ *= growth * growth;
      each_ *= 2;
    } else if (limit_ * growth > tuning_.last_pilot_limit ||
               each_ * count > kWholeRoundNodes * node_work_) {
      sampling_ = false;
      limit_ = std::clamp(kWholeRoundNodes / 64 / count, tuning_.first_node_limit, limit_);
      each_ = std::min(each_, limit_ * node_work_);
    } else {
      limit_ *= growth;
      each_ *= growth;
    }
  }

  /// Goes on until the round ends, or has taken more than both the budget and its forecast.
  void continue_round(double budget) {
    const double end = run_.work() + std::max(budget, static_cast<double>(round_.size()) * each_);
    const std::size_t batch = std::max(4 * tuning_.pilot_questions, round_.size() / 16);
    std::size_t done = 0;
    while (done < round_.size() && run_.work() <= end && !run_.stopped()) {
      const std::size_t count = std::min(batch, round_.size() - done);
      grow(std::span(round_).subspan(done, count), next_round_, tally_);
      done += count;
    }
    round_.erase(round_.begin(), round_.begin() + static_cast<std::ptrdiff_t>(done));
    const double widest = targets_.width();
    targets_.update();
    if (!round_.empty()) {
      each_ = tally_.work / std::max(tally_.questions, 1.0);
      work_to_goal_ = std::max(work_to_goal_, 2 * static_cast<double>(round_.size()) * each_);
      return;
    }
    gain_ = std::clamp(targets_.width() / widest, 0.1, 0.5);
    start_next_round(std::exchange(tally_, {}));
  }

  void start_next_round(const Tally& last) {
    round_ = std::exchange(next_round_, {});
    if (round_.empty()) return;
    // Large trees go widest first, for a run that is stopped. Small ones gain more from the cache.
    if (limit_ >= tuning_.sided_limit) {
      const auto width = [&](std::uint32_t i) { return targets_.questions()[i].answer.width(); };
      std::ranges::stable_sort(round_, std::greater(), width);
    }
    // The tree of an unfinished question is at its limit, and one that is small may be above it.
    const double tree = std::min(last.work / last.unfinished,
                                 std::max(last.work / last.questions, limit_ * node_work_));
    // Trees grow as a power of 1 / width.
    const double assumed = exponent_;
    if (rounds_++ > 0) {
      const double gain = std::max(-last.log_gain / last.unfinished, 1e-3);
      exponent_ = std::clamp(std::log(kRoundGrowth) / gain, 0.5, 2.0);
    }
    const double growth = std::pow(last.growth / last.unfinished, exponent_ / assumed);
    work_to_goal_ = tree * growth * last.unfinished;
    each_ = tree * std::min(growth, kRoundGrowth);
    limit_ = std::min(limit_ * kRoundGrowth, 1e12);
  }

  MarginalTargets& targets_;
  Run& run_;
  const RoundTuning& tuning_;
  double node_work_;                  // A forecast, for one tree node.
  Buffer<float> beliefs_;             // Empty if there are few questions.
  std::optional<WalkGraph> walk_;     // Made in the first step...
  bool sided_ = false;                // ...and again with guesses, once the trees are large.
  double milestone_ = kInfinity;      // The width that is good enough for now.
  Ending stuck_ = Ending::kRounding;  // Why some trees can go no further.

  // The present round. start_milestone() and start_next_round() set these together.
  std::vector<std::uint32_t> round_;       // The questions that it has still to do.
  std::vector<std::uint32_t> next_round_;  // Those that it has done, and left unfinished.
  Tally tally_;                            // Of all that it has done.
  bool sampling_ = false;                  // Whether a sample is still finding its limit.
  double limit_ = 0;                       // On the nodes of one tree.
  int rounds_ = 0;                         // Before it.

  // Forecasts.
  double each_ = 0;          // The work of one question in this round.
  double work_to_goal_ = 0;  // Of this round and all later ones.
  double gain_ = 0.5;        // The factor by which a round takes the widest answer down.
  double exponent_ = 0.8;    // Of the size of a tree, as a power of 1 / width.
};

}  // namespace

std::unique_ptr<Solver> walk_marginals(MarginalTargets& targets, Scheduler& /*scheduler*/) {
  return std::make_unique<WalkRounds>(targets, targets.run());
}

}  // namespace spinbound
