// ln Z from a ladder of ever more costly cutsets. A step is either one pass of the walk on the best
// cutset so far or, while that walk looks long, a trial of the next level. A large graph
// goes straight to the level that did best in a rehearsal.
#include "methods/cutset/cutset.hpp"
#include "methods/cutset/method.hpp"
#include "methods/cutset/rehearsal.hpp"
#include "methods/cutset/tuning.hpp"
#include "methods/milestone.hpp"

namespace spinbound {
namespace {

/// Series reduction, which rounds more, is used only if the goal for each spin exceeds this.
constexpr double kReducedAbove = 1e-12;
/// The first level should leave this share of the rough width.
constexpr double kFirstGain = 1.0 / 30;
/// Against the first level being enough.
constexpr double kFirstLevelOdds = 3;
/// The cost of a round of FieldRanges, for each spin.
constexpr double kNodesPerRound = 0.5;
/// The same for a batch of grow_narrow_part().
constexpr double kNodesPerBatch = 10;
/// The first level takes only this share of the usual forecast...
constexpr double kFirstLevelShare = 0.25;
/// ...and up to this much more where all fields are weak.
constexpr double kWeakLevelShare = 1.5;
/// Of the work of the tables, from level to level.
constexpr double kTableGrowth = 3;
/// Against the next level being the last that is needed...
constexpr double kLevelOdds = 6;
/// ...and the same if this level gained little.
constexpr double kOddsAfterNoGain = 24;
/// In nodes. Longer walks run far over their forecasts.
constexpr double kLongWalk = 4e7;
/// Further nodes, for each spin.
constexpr double kLongWalkPerSpin = 1e3;
/// A goal this many times below the default is approached by way of the default.
constexpr double kCutsetMilestone = 50;

/// Of a sample of the spins: those whose field is less than half of their couplings.
double weak_share(const Graph& graph) {
  const Spin stride = graph.size() / 1024 + 1;
  double weak = 0;
  for (Spin v = 0; v < graph.size(); v += stride) {
    weak += 2 * std::abs(graph.field[v]) < graph.coupling_sum(v) ? 1 : 0;
  }
  return weak * stride / (graph.size() + stride);
}

class CutsetLadder : public Solver {
 public:
  CutsetLadder(std::span<const CutsetLevel> levels, LogZTargets& targets, Run& run)
      : levels_(levels.begin(), levels.end()),
        targets_(targets),
        run_(run),
        tuning_(run.tuning<CutsetTuning>()),
        node_work_(work_per_node(targets.graph(), run)),
        first_width_(kFirstGain * targets.rough_width()),
        odds_(kLevelOdds),
        will_rehearse_(levels.size() > 1 && targets.graph().size() >= tuning_.piloted_above) {
    const double goal = targets.share_of(targets.goal());
    for (CutsetLevel& level : levels_)
      level.reduces &= goal > kReducedAbove * targets.graph().size();
  }

  [[nodiscard]] std::optional<Forecast> forecast() const override {
    if (!can_walk() && !can_climb()) return std::nullopt;
    const double to_goal =
        can_walk() ? best_->nodes_to_reach(targets_.share_of(targets_.goal())) : kInfinity;
    if (should_walk()) {
      const TermSum::Pass pass = best_->terms().next_pass(walk_allowance());
      // Unless this walk is meant to go all the way, the next level is still to be tried.
      const double odds = can_climb() && to_goal > walk_allowance()
                              ? odds_ * std::max(next_level_nodes() / pass.nodes, 1.0)
                              : kInfinity;
      return Forecast{"walking", pass.nodes * node_work_, pass.width, to_goal * node_work_, odds};
    }
    const double width = best_ ? best_->log_z().width() * level_gain_ : first_width_;
    return Forecast{"choosing a cutset", next_level_nodes() * node_work_, width,
                    to_goal * node_work_, best_ ? odds_ : kFirstLevelOdds};
  }

  void advance(double budget) override {
    if (std::exchange(will_rehearse_, false)) {
      rehearsal_ = rehearse(targets_.graph(), levels_, milestone(), run_);
      // A long level gives nothing until it is made, so the quick first one goes before it.
      if (rehearsal_ && rehearsal_->make_work < tuning_.longest_first_level)
        level_ = rehearsal_->level;
    }
    if (should_walk()) {
      walk(*best_, [&](TermSum& terms, const auto& report) {
        terms.take_pass(std::min(walk_allowance(), budget / node_work_), report);
      });
      walking_ = true;
    } else {
      try_next_level(budget / node_work_);
    }
    look_for_islands();
    far_off_ |= level_ > 2 && can_walk() && best_->terms().nodes_to_go() > 2.5e8;
    if (best_ && best_->terms().ending() == Ending::kReached) {
      best_->set_goal(milestone());
      walking_ = false;
    }
  }

  [[nodiscard]] Ending ending() const override {
    return best_ ? std::max(best_->ending(), Ending::kRounding) : Ending::kLoose;
  }

 private:
  [[nodiscard]] bool can_walk() const { return best_ && best_->ending() == Ending::kOverBudget; }

  /// A cutset that met its goal, when the targets have not, was held back by rounding alone.
  [[nodiscard]] bool can_climb() const {
    return level_ < levels_.size() && !(best_ && best_->ending() == Ending::kReached);
  }

  [[nodiscard]] bool should_walk() const {
    return can_walk() && !is_below_rehearsed() &&
           (best_->terms().nodes_to_go() <= walk_allowance() || should_walk_first());
  }

  [[nodiscard]] bool is_below_rehearsed() const {
    return rehearsal_ && level_ <= rehearsal_->level;
  }

  /// A level gives nothing until it is made. With the goal far off a limit is likely to end the
  /// run, so a walk that gains quickly goes on for a while first.
  [[nodiscard]] bool should_walk_first() const {
    const TermSum& terms = best_->terms();
    const double level = next_level_nodes();
    return level > 1e6 && far_off_ && terms.cost_exponent() <= 1.1 &&
           terms.nodes() + terms.next_pass(0).nodes <= 2 * level;
  }

  /// In nodes: the longest walk that is a better bet than the next level.
  [[nodiscard]] double walk_allowance() const {
    if (level_ == levels_.size()) return kInfinity;
    const double longest = kLongWalk + kLongWalkPerSpin * targets_.graph().size();
    return std::min(odds_ * next_level_nodes(), longest) * (walking_ ? 2 : 1);
  }

  /// The work of choosing the next level's pins, in nodes.
  [[nodiscard]] double pinning_nodes() const {
    const CutsetLevel& next = levels_[level_];
    const Ranking& ranking = next.ranking;
    const double pilots = static_cast<double>(ranking.pilot_nodes) * ranking.pilot_rounds +
                          kNodesPerRound * ranking.range_rounds * ranking.stages +
                          kNodesPerBatch * next.batches;
    return tuning_.fixed_nodes + (tuning_.nodes_per_spin + pilots) * targets_.graph().size();
  }

  /// The same with its tables.
  [[nodiscard]] double next_level_nodes() const {
    if (rehearsal_ && level_ == rehearsal_->level) return rehearsal_->make_work / node_work_;
    if (level_ == 0) {
      // Weak spins join up into clusters that are costly to split.
      const double weak = kWeakLevelShare * std::pow(weak_share(targets_.graph()), 4);
      return (kFirstLevelShare + weak) * pinning_nodes();
    }
    const double sweeps = islands_ ? islands_->work() : 0;
    return pinning_nodes() + (kTableGrowth * last_tables_ + sweeps) / node_work_;
  }

  /// The width to aim at for now, for the graph's ln Z.
  [[nodiscard]] double milestone() const {
    return targets_.share_of(
        next_milestone(targets_.width(), targets_.goal(), 2 * Options::kLogZEps, kCutsetMilestone));
  }

  /// Probes a new cutset, and keeps it if its walk is the easier one.
  void try_next_level(double budget) {
    const bool is_stopgap = rehearsal_ && level_ < rehearsal_->level;
    const double probe = is_stopgap ? 0 : std::min(pinning_nodes(), budget) / 4;
    if (is_stopgap) budget = 0;
    const double width_before = best_ ? best_->log_z().width() + kUnderflow : kInfinity;
    const double to_beat = can_walk() ? best_->terms().nodes_to_go() : kInfinity;
    auto cutset = std::make_unique<Cutset>(targets_.graph(), levels_[level_++], milestone(), run_,
                                           std::nullopt, islands_.get());
    if (!cutset->is_made()) return;
    if (rehearsal_) level_ = std::max(level_, rehearsal_->level);
    last_tables_ = cutset->table_work();
    walking_ = false;
    odds_ = kLevelOdds;
    walk(*cutset, [&](TermSum& terms, const auto& report) {
      terms.probe(probe, std::min({walk_allowance(), to_beat / 2, budget}), report);
    });

    const double to_go = cutset->terms().nodes_to_go();
    const bool clear_gain = to_go <= std::min(walk_allowance(), to_beat / 2);
    // Where this level gained little, as on expanders, the next is unlikely to gain more.
    if (level_ > 2 && to_go > to_beat / 2) odds_ = kOddsAfterNoGain;
    if (can_walk() && !clear_gain) {
      // Trees of a like size compare best.
      walk(*best_, [&](TermSum& terms, const auto& report) {
        terms.probe(cutset->terms().nodes() / 2, 0, report);
      });
    }
    if (best_) level_gain_ = std::clamp(cutset->log_z().width() / width_before, 1.0 / 3, 1.0);
    if (cutset->terms().is_saturated()) level_gain_ = 1;
    if (!best_ || clear_gain || cutset->is_easier_than(*best_)) best_ = std::move(cutset);
  }

  /// Once the first level has proved too little.
  void look_for_islands() {
    if (!can_climb() || should_walk() || std::exchange(has_looked_, true)) return;
    islands_ =
        std::make_unique<Islands>(targets_.graph(), targets_.share_of(targets_.goal()) / 8, run_);
    if (islands_->empty()) islands_.reset();
  }

  /// Calls `refine(terms, report)`, and learns from it what a node costs on this graph.
  template <class Refine>
  void walk(Cutset& cutset, const Refine& refine) {
    const double work_before = run_.work();
    const double nodes_before = cutset.terms().nodes();
    refine(cutset.terms(), [&] { targets_.tighten(cutset.log_z()); });
    targets_.suggest(cutset.guess(), cutset.log_z().width());
    const double nodes = cutset.terms().nodes() - nodes_before;
    if (nodes > tuning_.fixed_nodes) node_work_ = (run_.work() - work_before) / nodes;
  }

  std::vector<CutsetLevel> levels_;
  LogZTargets& targets_;
  Run& run_;
  const CutsetTuning& tuning_;
  double node_work_;             // Of one tree node: first a forecast, and then as counted.
  double first_width_;           // The forecast for the first level.
  double odds_;                  // Against the next level being the last that is needed.
  double level_gain_ = 1.0 / 3;  // The share of the width that the next level is expected to leave.
  std::size_t level_ = 0;        // The next to try.
  double last_tables_ = 0;       // The work of the tables of the last level.
  std::unique_ptr<Cutset> best_;      // Of those tried, the one with the easiest walk.
  std::unique_ptr<Islands> islands_;  // Null if there are none...
  bool has_looked_ = false;           // ...or they have not been looked for.
  bool will_rehearse_;                // Before its first level.
  std::optional<Rehearsal> rehearsal_;
  bool far_off_ = false;  // Whether the goal has looked far off, even from a good cutset.
  bool walking_ = false;  // Whether the last step was a pass. A walk is not given up lightly.
};

}  // namespace

std::unique_ptr<Solver> climb_cutsets(std::span<const CutsetLevel> levels, LogZTargets& targets,
                                      Run& run) {
  return std::make_unique<CutsetLadder>(levels, targets, run);
}

std::unique_ptr<Solver> cutset_log_z(LogZTargets& targets, Run& run) {
  return climb_cutsets(run.tuning<CutsetTuning>().levels, targets, run);
}

}  // namespace spinbound
