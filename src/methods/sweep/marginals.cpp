// One proof answers all questions about spins and edges. Any other pair takes two further sweeps,
// with its first spin held at either value, which the pairs with that first spin share.
#include "engines/sweep/chances.hpp"
#include "methods/milestone.hpp"
#include "methods/sweep/method.hpp"
#include "methods/sweep/sweep_solver.hpp"

namespace spinbound {
namespace {

/// Marginals are estimated first if the proof is this many rounds off.
constexpr double kGuessBefore = 8;

/// Cuts `u` loose, and gives its neighbours the fields that it exerts at `value`. The graph keeps
/// its arcs, and so its frontiers. Returns the slack.
double hold_spin(Graph& graph, Spin u, int value) {
  double slack = 0;
  for (const Arc arc : graph.arcs(u)) {
    const Spin v = graph.to[arc];
    slack += std::abs(add_and_get_error(graph.field[v], value * graph.coupling[arc]));
    graph.coupling[arc] = graph.coupling[graph.arc_between(v, u)] = 0;
  }
  return slack;
}

class MarginalSweep : public SweepSolver {
 public:
  MarginalSweep(MarginalTargets& targets, Run& run)
      : SweepSolver(targets, run), targets_(targets) {}

 private:
  /// A pair that is no edge.
  struct DistantPair {
    std::uint32_t question;
    Interval first_plus = kAnyProbability;
    std::array<Interval, 2> second_plus{kAnyProbability, kAnyProbability};  // Given -1, and +1.
  };

  [[nodiscard]] bool wants_estimates() const override { return held_ == kNoSpin; }
  [[nodiscard]] double proofs_after_next() const override { return held_sweeps_; }

  [[nodiscard]] Spin first_of(const DistantPair& pair) const {
    return part_.index[targets_.questions()[pair.question].u];
  }
  [[nodiscard]] Spin second_of(const DistantPair& pair) const {
    return part_.index[targets_.questions()[pair.question].v];
  }

  /// A distant pair's width is that of its first spin and of the second given the first.
  [[nodiscard]] double final_width() const {
    return targets_.goal() / (distant_.empty() ? 1 : 2.1);
  }

  [[nodiscard]] SweepGoal goal_after(double width) const {
    return {Use::kEvents,
            next_milestone(width, final_width(), 2 * Options::kMarginalEps, kSweepMilestone),
            static_cast<double>(run_.max_memory())};
  }

  SweepGoal first_goal() override {
    for (const std::uint32_t i : targets_.open()) {
      const Question& pair = targets_.questions()[i];
      if (!pair.is_pair() || part_.taken[pair.u] == 0 || targets_.graph().has_edge(pair.u, pair.v))
        continue;
      if (distant_.empty() || first_of(distant_.back()) != part_.index[pair.u]) held_sweeps_ += 2;
      distant_.push_back({i});
    }
    return goal_after(targets_.width());
  }

  [[nodiscard]] State spins_in_question() const {
    State wanted(part_.graph.size(), 0);
    if (held_ != kNoSpin) {
      for (const DistantPair& pair : distant_)
        wanted[second_of(pair)] |= first_of(pair) == held_ ? 1 : 0;
      return wanted;
    }
    for (const std::uint32_t i : targets_.open()) {
      const Spin u = part_.index[targets_.questions()[i].u];
      if (u != kNoSpin) wanted[u] = 1;
    }
    return wanted;
  }

  void take_results(Sweep::Stage before) override {
    if (sweep_->stage() == Sweep::Stage::kProved) {
      Chances chances(sweep_->layers(), spins_in_question(), run_);
      chances.prove(1, sweep_->envelope(), sweep_->certificate());
      const double width = held_ == kNoSpin ? answer(chances) : answer_given_held(chances);
      if (width <= sweep_->goal().width && width > final_width()) return sweep_->aim(goal_after(0));
      sweep_->judge(width);
      has_guesses_ |= width < 1;
      if (sweep_->stage() == Sweep::Stage::kEnded && width < 1) hold_next();
    } else if (held_ == kNoSpin && sweep_->has_estimate() && are_guesses_due(before)) {
      Chances chances(sweep_->layers(), spins_in_question(), run_);
      chances.estimate(sweep_->plain());
      answer(chances);
      has_guesses_ = true;
    }
  }

  /// Guesses cost about half a round, which is wasted if a proof is about to follow.
  [[nodiscard]] bool are_guesses_due(Sweep::Stage before) const {
    if (before == Sweep::Stage::kPolishing) return true;
    if (has_guesses_ || before != Sweep::Stage::kSettling) return false;
    return sweep_->work_to_proof() > kGuessBefore * sweep_->next_work();
  }

  /// Returns the widest interval that it gave.
  double answer(const Chances& chances) {
    double widest = 0;
    auto distant = distant_.begin();
    for (const std::uint32_t i : targets_.open()) {
      Question& question = targets_.questions()[i];
      const Spin u = part_.index[question.u];
      if (u == kNoSpin) continue;
      const Spin v = question.is_pair() ? part_.index[question.v] : kNoSpin;
      const bool is_edge = question.is_pair() && part_.graph.has_edge(u, v);
      const Chance& chance =
          is_edge ? chances.of_edge(part_.graph.arc_between(u, v)) : chances.of_spin(u);
      widest = std::max(widest, chance.bounds().width());
      if (question.is_pair() && !is_edge) {
        while (distant->question != i) ++distant;
        distant->first_plus = intersect_proofs(distant->first_plus, chance.bounds());
        continue;
      }
      question.learn(chance.bounds());
      if (!std::isnan(chance.guess)) question.guess = question.answer.clamp(chance.guess);
    }
    targets_.update();
    return widest;
  }

  double answer_given_held(const Chances& chances) {
    double widest = 0;
    for (DistantPair& pair : distant_) {
      if (first_of(pair) != held_) continue;
      const Interval plus = chances.of_spin(second_of(pair)).bounds().widened(held_slack_);
      widest = std::max(widest, plus.width());
      Interval& known = pair.second_plus[held_value_ > 0 ? 1 : 0];
      known = intersect_proofs(known, plus);
      targets_.questions()[pair.question].learn(
          chance_of_equal(pair.first_plus, pair.second_plus[1], pair.second_plus[0]));
    }
    targets_.update();
    return widest;
  }

  /// Starts the next sweep that a distant pair needs, if there is one.
  void hold_next() {
    if (held_value_ > 0) {
      std::erase_if(distant_, [&](const DistantPair& pair) {
        return first_of(pair) == held_ || targets_.questions()[pair.question].is_answered();
      });
    }
    if (distant_.empty()) return;
    held_ = first_of(distant_.front());
    held_value_ = -held_value_;
    held_sweeps_ = std::max(held_sweeps_ - 1, 0.0);
    sweep_.reset();
    held_graph_ = part_.graph;
    held_slack_ = hold_spin(held_graph_, held_, held_value_);
    sweep_ = std::make_unique<Sweep>(held_graph_, part_.headings, goal_after(0), run_);
  }

  MarginalTargets& targets_;
  bool has_guesses_ = false;
  std::vector<DistantPair> distant_;  // Those still to do, in the order of their first spins.
  double held_sweeps_ = 0;            // That they need after the present sweep.

  // For the present sweep; hold_next() sets these together.
  Spin held_ = kNoSpin;  // In the part.
  int held_value_ = 1;
  Graph held_graph_;
  double held_slack_ = 0;  // Of its fields.
};

}  // namespace

std::unique_ptr<Solver> sweep_marginals(MarginalTargets& targets, Run& run) {
  return std::make_unique<MarginalSweep>(targets, run);
}

}  // namespace spinbound
