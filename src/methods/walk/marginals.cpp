// Marginals in rounds. In each, every open question gets trees up to a common node limit. Trees
// start afresh in each round, so a pilot of a few questions first finds a limit that is enough for
// most, if there is one.
//
// A run that is far from its goal may be cut short in this round or the next, and is then judged by
// its widest answers. So those run ahead, and take their trees of later rounds early. That changes
// the order of the trees but adds none, and so costs nothing unless another method finishes
// instead. For a small share of the whole work, such trees also pause as soon as they have caught
// up, and are grown again later.
#include <deque>
#include <numbers>

#include "methods/milestone.hpp"
#include "methods/room.hpp"
#include "methods/walk/marginal_trees.hpp"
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
/// Trees of more nodes than this repay beliefs from more than one round...
constexpr double kLargeTree = 512;
/// ...and get so many.
constexpr int kBeliefRounds = 6;
/// The least that a batch of questions should take, for each spin of the graph.
constexpr double kBatchWorkPerSpin = 500;
/// A goal this many times below the default is approached by way of the default.
constexpr double kWalkMilestone = 500;
/// In work a second: a walk that needs more is not expected to finish within the time limit.
constexpr double kFastestWalk = 2e9;
/// A goal is far if it takes this many times the work of the present round.
constexpr double kFarGoal = 8;
/// The widest answers then get this many times that work first.
constexpr double kHeadStart = 3;
/// Of two answers, the one that is a round ahead goes first if it is this many times as wide.
constexpr double kWiderAhead = 1.5;
/// Answers within this factor of each other's width run ahead together.
constexpr double kAbreast = 2;
/// They have caught up when they are this many times narrower than the widest was.
constexpr double kCaughtUp = 4;
/// The share of the work to the goal for trees that pause. That forecast can be 20 times too high.
constexpr double kPausingShare = 0.002;

class WalkRounds : public Solver {
 public:
  WalkRounds(MarginalTargets& targets, Run& run)
      : targets_(targets),
        run_(run),
        tuning_(run.tuning<RoundTuning>()),
        node_work_(work_per_node(targets.graph(), run)),
        trees_(targets) {
    start_milestone();
  }

  [[nodiscard]] Forecasts forecast() const override {
    if (round_.empty()) return {};

    const double set_up = trees_.is_prepared() ? 0 : targets_.graph().extent() * kWalkArcWork;
    const double work = set_up + step_work();
    if (!trees_.is_prepared()) return {{"walking", work, targets_.width() / 2, kInfinity, 2}};
    const double to_goal = std::max(work, work_to_goal_);
    return {{"walking", work, to_goal > work ? targets_.width() * gain_ : 0, to_goal}};
  }

  void advance(std::string_view /*step*/, double budget) override {
    trees_.prepare(needs());
    if (run_.should_stop()) return;
    is_piloting_ ? run_pilot() : continue_round(budget);
    if (round_.empty() && milestone_ > targets_.goal() && !run_.stopped()) start_milestone();
  }

  [[nodiscard]] Ending ending() const override { return trees_.stuck(); }

 private:
  using Tally = MarginalTrees::Tally;

  /// A round after the present one.
  struct LaterRound {
    std::vector<std::uint32_t> waiting;  // The questions that have done all the rounds before it.
    Tally tally;                         // Of those that have run ahead, and done it too.
  };

  /// A forecast, for the pilot or the rest of the round, or else for part of the head start.
  [[nodiscard]] double step_work() const {
    const std::size_t count = is_piloting_ ? tuning_.pilot_questions : round_.size();
    return std::max(static_cast<double>(count) * each_, head_start_ / kHeadStart);
  }

  void start_milestone() {
    milestone_ = next_milestone(std::min(milestone_, targets_.width()), targets_.goal(),
                                2 * Options::kMarginalEps, kWalkMilestone);
    round_.assign(targets_.open().begin(), targets_.open().end());
    is_piloting_ = round_.size() >= 16 * tuning_.pilot_questions;
    limit_ = tuning_.first_node_limit;
    are_small_ = false;
    head_start_ = 0;
    each_ = limit_ * node_work_;
  }

  [[nodiscard]] MarginalTrees::Needs needs() const {
    const Graph& graph = targets_.graph();
    const double round_work = static_cast<double>(round_.size()) * each_;
    const bool sided = rounds_ > 0 && !is_piloting_ && limit_ >= tuning_.sided_limit &&
                       round_work > 4 * graph.extent() * kWalkArcWork;
    const bool are_large = sided || (!is_piloting_ && each_ > kLargeTree * node_work_);
    // A few questions about a large graph are not worth a pass over all of it.
    const bool are_many = round_.size() * 20 > graph.size();
    return {.belief_rounds = !are_many   ? 0
                             : are_large ? kBeliefRounds
                                         : 1,
            .sided = sided,
            .open_leaves = !is_piloting_ &&
                           round_work > tuning_.open_leaves_above * node_work_ * graph.extent()};
  }

  /// Raises the limit for as long as that may be enough for most questions.
  void run_pilot() {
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
    trees_.grow(some, {limit_, milestone_}, unfinished, tally);
    const auto count = static_cast<double>(round_.size());
    each_ = tally.work / tally.questions;
    work_to_goal_ = (each_ + tally.growth * limit_ * node_work_ / tally.questions) * count;
    targets_.update();

    const double seconds = run_.horizon();
    if (seconds > 0 && each_ * count > seconds * kFastestWalk) {
      // Such a round would be cut short, and leave some questions with no tree at all.
      is_piloting_ = false;
      limit_ = tuning_.first_node_limit;
      each_ = std::min(each_, limit_ * node_work_);
    } else if (tally.unfinished <= (1 - kEasyShare) * tally.questions) {
      // Nearly all are easy, so the rest need not be held back.
      is_piloting_ = false;
      limit_ *= kRoundGrowth * kRoundGrowth;
      are_small_ = each_ < tuning_.grove_below * node_work_;
      each_ *= 2;
    } else if (limit_ * kRoundGrowth > tuning_.last_pilot_limit ||
               each_ * count > kWholeRoundNodes * node_work_) {
      is_piloting_ = false;
      limit_ = std::clamp(kWholeRoundNodes / 64 / count, tuning_.first_node_limit, limit_);
      each_ = std::min(each_, limit_ * node_work_);
    } else {
      limit_ *= kRoundGrowth;
      each_ *= kRoundGrowth;
    }
  }

  /// Goes on until the round ends, or has taken more than both the budget and its forecast.
  void continue_round(double budget) {
    const double end = run_.work() + std::max(budget, step_work());
    while (!round_.empty() && run_.work() <= end && !run_.stopped()) {
      head_start_ > 0 ? run_ahead(end - run_.work()) : grow_first(batch_of(round_), 0, 0);
    }
    const double widest = targets_.width();
    targets_.update();
    if (!round_.empty()) {
      if (tally_.questions > 0) each_ = tally_.work / tally_.questions;
      work_to_goal_ = std::max(work_to_goal_, 2 * static_cast<double>(round_.size()) * each_);
      return;
    }
    gain_ = std::clamp(targets_.width() / widest, 0.1, 0.5);
    while (round_.empty() && !later_.empty()) start_next_round();
  }

  [[nodiscard]] double width_of(std::uint32_t question) const {
    return targets_.questions()[question].answer.width();
  }

  /// How many of these questions to take between two looks at the budget. Each batch copies the
  /// pins of all spins, and should be worth that.
  [[nodiscard]] std::size_t batch_of(const std::vector<std::uint32_t>& some) const {
    const auto worth =
        static_cast<std::size_t>(kBatchWorkPerSpin * targets_.graph().size() / (each_ + 1));
    return std::max({4 * tuning_.pilot_questions, some.size() / 8, worth});
  }

  /// The questions whose next tree is that of the round so far `ahead` of the present one.
  std::vector<std::uint32_t>& waiting(std::size_t ahead) {
    return ahead == 0 ? round_ : later_[ahead - 1].waiting;
  }

  /// The node limit of that round.
  [[nodiscard]] double limit_at(std::size_t ahead) const {
    return std::min(limit_ * std::pow(kRoundGrowth, ahead), 1e12);
  }

  /// Takes up to `count` questions through that round, but for those that pause at `width`.
  void grow_first(std::size_t count, std::size_t ahead, double width) {
    if (ahead == later_.size()) later_.emplace_back();
    std::vector<std::uint32_t>& some = waiting(ahead);
    count = std::min(count, some.size());
    const std::vector<std::uint32_t> paused =
        trees_.grow(std::span(some).first(count),
                    {limit_at(ahead), milestone_, width, ahead == 0 && are_small_},
                    waiting(ahead + 1), ahead == 0 ? tally_ : later_[ahead - 1].tally);
    some.erase(some.begin(), some.begin() + static_cast<std::ptrdiff_t>(count));
    some.insert(some.end(), paused.begin(), paused.end());
  }

  /// Grows the widest questions, in whatever round they are, for about `budget` at most.
  void run_ahead(double budget) {
    std::size_t best = 0;
    double widest = 0;
    for (std::size_t ahead = 0; ahead <= later_.size(); ++ahead) {
      const double to_beat = widest * std::pow(kWiderAhead, ahead - best);
      double own = 0;
      for (const std::uint32_t question : waiting(ahead)) own = std::max(own, width_of(question));
      if (own > to_beat) std::tie(best, widest) = std::pair(ahead, own);
    }
    std::vector<std::uint32_t>& some = waiting(best);
    const auto is_wide = [&](std::uint32_t i) { return width_of(i) * kAbreast >= widest; };
    const std::size_t wide =
        std::stable_partition(some.begin(), some.end(), is_wide) - some.begin();
    const double tree = limit_at(best) * node_work_;
    const auto affordable =
        static_cast<std::size_t>(std::min(head_start_ / tree, budget / tree + 1));
    if (affordable == 0) {
      head_start_ = 0;
      return;
    }
    const bool may_pause = trees_.paused_work() < kPausingShare * work_to_goal_;
    const double start = run_.work();
    grow_first(std::min({wide, affordable, batch_of(some)}), best,
               may_pause ? widest / kCaughtUp : 0);
    head_start_ -= run_.work() - start;
  }

  void start_next_round() {
    const Tally last = std::exchange(tally_, later_.front().tally);
    round_ = std::move(later_.front().waiting);
    later_.pop_front();
    are_small_ = false;
    if (last.unfinished == 0) return;
    // Large trees go widest first, for a run that is stopped. Small ones gain more from the cache.
    if (limit_ >= tuning_.sided_limit) {
      std::ranges::stable_sort(round_, std::greater(), [&](auto i) { return width_of(i); });
    }
    // The tree of an unfinished question is at its limit, and one that is small may be above it.
    const double tree = std::min(last.work / last.unfinished,
                                 std::max(last.work / last.questions, limit_ * node_work_));
    // Trees grow as a power of 1 / width.
    const double assumed = trees_.exponent;
    if (rounds_++ > 0) {
      const double gain = std::max(-last.log_gain / last.unfinished, 1e-3);
      trees_.exponent = std::clamp(std::log(kRoundGrowth) / gain, 0.5, 2.0);
    }
    const double growth = std::pow(last.growth / last.unfinished, trees_.exponent / assumed);
    work_to_goal_ = tree * growth * last.unfinished;
    each_ = tree * std::min(growth, kRoundGrowth);
    limit_ = limit_at(1);
    const double round_work = each_ * last.unfinished;
    // With no time limit, only the user can stop it, at any moment.
    const bool may_be_cut =
        run_.horizon() == 0 || run_.work() + (1 + kRoundGrowth) * round_work > run_.work_in_time();
    head_start_ = may_be_cut && work_to_goal_ > kFarGoal * round_work ? kHeadStart * round_work : 0;
  }

  MarginalTargets& targets_;
  Run& run_;
  const RoundTuning& tuning_;
  double node_work_;  // A forecast, for one tree node.
  MarginalTrees trees_;
  double milestone_ = kInfinity;  // The width that is good enough for now.

  // The present round. start_milestone() and start_next_round() set these together.
  std::vector<std::uint32_t> round_;  // The questions that it has still to do.
  Tally tally_;                       // Of all that it has done.
  bool is_piloting_ = false;          // Whether a pilot is still finding its limit.
  double limit_ = 0;                  // On the nodes of one tree.
  bool are_small_ = false;            // Whether the pilot found that a grove suits its trees.
  double head_start_ = 0;             // The work that the widest answers are still to get first.
  int rounds_ = 0;                    // Before it.
  std::deque<LaterRound> later_;      // After it, as far as any question has come.

  // Forecasts.
  double each_ = 0;          // The work of one question in this round.
  double work_to_goal_ = 0;  // Of this round and all later ones.
  double gain_ = 0.5;        // The factor by which a round takes the widest answer down.
};

}  // namespace

std::unique_ptr<Solver> walk_marginals(MarginalTargets& targets, Scheduler& /*scheduler*/) {
  return if_room_for(kWalkArcBytes, targets, std::make_unique<WalkRounds>(targets, targets.run()));
}

}  // namespace spinbound
