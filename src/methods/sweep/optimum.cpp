// Ground states from sweeps at ever lower temperatures.
//
// ln Z(beta) / beta bounds the best weight. And a best state is at least as likely as the best one
// known, so it lies in no event that is certainly less likely than that. Such events fix spins and
// tie the ends of edges, until the scheduler can solve what is left.
#include "base/numeric/functions.hpp"
#include "engines/sweep/chances.hpp"
#include "engines/sweep/sweep.hpp"
#include "methods/sweep/method.hpp"
#include "methods/sweep/sweep_solver.hpp"
#include "methods/tied.hpp"

namespace spinbound {
namespace {

/// Betas are in units of 1 / the mean |J|.
constexpr double kFirstSweptBeta = 1.45;
/// Beta times the sum of the terms at any one spin.
constexpr double kMostSweptStrength = 160;
/// A proof is tried once the best state has this probability...
constexpr double kLeastBestChance = 1e-5;
/// ...or once ln of the leverage, which grows with beta, is this.
constexpr double kCoolingLeverage = 18;
/// From here on, each round guesses the best state.
constexpr double kGuessingBeta = 3.5;
/// For a guess at the best state, what is rarer is ruled out.
constexpr double kGuessedChance = 0.01;

enum class Evidence : std::uint8_t { kBounds, kGuesses };

/// Ties each spin and edge whose other value has a probability below `rare`.
Tying tie_where_rare(const Graph& graph, const Chances& chances, Evidence evidence, double rare) {
  const auto sign_from = [&](const Chance& chance) {
    const auto [no, yes] =
        evidence == Evidence::kBounds ? chance.most : std::array{1 - chance.guess, chance.guess};
    return (no < rare ? 1 : 0) - (yes < rare ? 1 : 0);
  };
  const Spin plus = graph.size();  // One further spin, which is always +1.
  SignedSets sets(plus + 1);
  for (const Spin v : graph.spins()) {
    sets.tie(v, plus, sign_from(chances.of_spin(v)));
    for (const Arc arc : graph.arcs(v)) sets.tie(v, graph.to[arc], sign_from(chances.of_edge(arc)));
  }
  return sets.tying();
}

class OptimumSweep : public SweepSolver {
 public:
  OptimumSweep(OptimumTargets& targets, Scheduler& scheduler)
      : SweepSolver(targets, targets.run()), targets_(targets), scheduler_(scheduler) {}

 private:
  [[nodiscard]] double proofs_after_next() const override { return 1; }

  SweepGoal first_goal() override {
    const Graph& graph = targets_.graph();
    double strongest = kUnderflow;
    double couplings = kUnderflow;
    for (const Spin v : graph.spins()) {
      strongest = std::max(strongest, graph.strength(v));
      couplings += graph.coupling_sum(v);
    }
    last_beta_ = std::min(kMostSweptStrength / strongest, 1e300);
    mean_coupling_ = couplings / static_cast<double>(graph.to.size() + 1);
    return goal_at(std::min(kFirstSweptBeta / mean_coupling_, last_beta_), 1);
  }

  [[nodiscard]] SweepGoal goal_at(double beta, double width) const {
    return {Use::kEvents, width, bytes(), beta};
  }

  /// The best state that keeps the ties, as far as the work of so many plain rounds finds it.
  std::optional<OptimumTargets::Result> solve_tied(const Tying& ties, double rounds) {
    return best_with_ties(targets_, ties, rounds * sweep_->round_work(), scheduler_);
  }

  void guess_best(const Chances& chances) {
    solve_tied(tie_where_rare(targets_.graph(), chances, Evidence::kGuesses, kGuessedChance),
               tuning_.tied_rounds / 4);
  }

  /// At most the probability of the best known state, if ln Z is at most `log_z`.
  [[nodiscard]] double best_chance(double log_z) const {
    if (targets_.best_weight() == -kInfinity) return 0;
    return exp(Interval::exactly(targets_.best_weight()) * sweep_->goal().beta -
               Interval::exactly(log_z))
        .lo;
  }

  /// Returns false if there is no lower temperature.
  bool cool() {
    const double beta = sweep_->goal().beta;
    if (beta >= last_beta_) return false;
    sweep_->aim(goal_at(std::min(beta * kCooling, last_beta_), 1));
    return true;
  }

  void take_results(Sweep::Stage before) override {
    if (sweep_->stage() == Sweep::Stage::kProved) return use_proof();
    if (before != Sweep::Stage::kSettling || !sweep_->has_estimate()) return;
    if (sweep_->goal().beta * mean_coupling_ >= kGuessingBeta &&
        best_chance(sweep_->plain().log_z()) < kLeastBestChance) {
      guess_best(sweep_->guess_chances());
    }
    const double chance = best_chance(sweep_->plain().log_z());
    const bool is_early = chance < kLeastBestChance;
    if (is_early && sweep_->log_leverage() < kCoolingLeverage && cool()) return;
    if (sweep_->stage() != Sweep::Stage::kEnveloping) return;
    sweep_->aim(goal_at(sweep_->goal().beta, std::max(chance, kLeastBestChance) / 16));
  }

  void use_proof() {
    const double beta = sweep_->goal().beta;
    const double log_z = sweep_->certificate().log_z.hi;
    targets_.bound(up(log_z / beta));
    const Chances& chances = sweep_->chances();
    guess_best(chances);

    const Tying proved =
        tie_where_rare(targets_.graph(), chances, Evidence::kBounds, best_chance(log_z));
    if (const auto best = solve_tied(proved, tuning_.tied_rounds); best && best->proved) {
      return finish(best->state, best->gap);
    }
    // A lower temperature would only make a loose certificate looser.
    const Certificate& certificate = sweep_->certificate();
    const double width = certificate.excess + certificate.error;
    const bool is_loose = !(width <= std::max(best_chance(log_z), sweep_->goal().width));
    if (is_loose) sweep_->judge(width);
    if (is_loose ? sweep_->stage() > Sweep::Stage::kProved : !cool()) {
      finish(proved.state_at(State(proved.blocks, 0)), 0);
    }
  }

  /// Fixes the spins that have a value in `state`.
  void finish(const State& state, double gap) {
    sweep_.reset();
    if (!std::ranges::all_of(state, std::logical_not())) targets_.fix(state, gap);
  }

  OptimumTargets& targets_;
  Scheduler& scheduler_;
  double mean_coupling_ = 1;  // Of |J|.
  double last_beta_ = 0;      // Any larger one would take weights beyond doubles.
};

}  // namespace

std::unique_ptr<Solver> sweep_optimum(OptimumTargets& targets, Scheduler& scheduler) {
  return std::make_unique<OptimumSweep>(targets, scheduler);
}

}  // namespace spinbound
