// Ground states from sweeps at ever lower temperatures.
//
// ln Z(beta) / beta bounds the best weight. And a best state is at least as likely as the best one
// known, so it lies in no event that is certainly less likely than that. Such events fix spins and
// tie the ends of edges, until what is left is narrow enough to eliminate.
#include "base/numeric/functions.hpp"
#include "engines/sweep/sweep.hpp"
#include "methods/sweep/method.hpp"
#include "methods/sweep/quotient.hpp"
#include "methods/sweep/sweep_solver.hpp"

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

class OptimumSweep : public SweepSolver {
 public:
  OptimumSweep(OptimumTargets& targets, Run& run) : SweepSolver(targets, run), targets_(targets) {}

 private:
  [[nodiscard]] double proofs_after_next() const override { return 1; }

  SweepGoal first_goal() override {
    const Graph& graph = part_.graph;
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
    return {Use::kEvents, width, static_cast<double>(run_.max_memory()), beta};
  }

  /// Keeps the best state of the part that is known, here or to the targets.
  void consider(const State& state) {
    const double weight = log_weight(part_.graph, state, run_.threads()).bounds().lo;
    if (weight <= weight_) return;
    weight_ = weight;
    if (part_.is_whole()) targets_.offer(state);
  }

  void consider_targets_best() {
    State own;
    for (Spin v = 0; v < targets_.best().size(); ++v) {
      if (part_.taken[v] != 0) own.push_back(targets_.best()[v]);
    }
    if (!own.empty()) consider(own);
  }

  void guess_best(const Chances& chances) {
    const Quotient guessed(part_.graph, chances, Quotient::Evidence::kGuesses, kGuessedChance);
    if (const auto best = guessed.solve(20, run_)) consider(best->state);
  }

  /// At most the probability of the best known state, if ln Z is at most `log_z`.
  [[nodiscard]] double best_chance(double log_z) const {
    if (weight_ == -kInfinity) return 0;
    return exp(Interval::exactly(weight_) * sweep_->goal().beta - Interval::exactly(log_z)).lo;
  }

  /// Returns false if there is no lower temperature.
  bool cool() {
    const double beta = sweep_->goal().beta;
    if (beta >= last_beta_) return false;
    sweep_->aim(goal_at(std::min(beta * kCooling, last_beta_), 1));
    return true;
  }

  void take_results(Sweep::Stage before) override {
    consider_targets_best();
    if (sweep_->stage() == Sweep::Stage::kProved) return use_proof();
    if (before != Sweep::Stage::kSettling || !sweep_->has_estimate()) return;
    if (sweep_->goal().beta * mean_coupling_ >= kGuessingBeta &&
        best_chance(sweep_->plain().log_z()) < kLeastBestChance) {
      Chances chances(sweep_->layers(), State(part_.graph.size(), 1), run_);
      chances.estimate(sweep_->plain());
      guess_best(chances);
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
    if (part_.is_whole()) targets_.bound(up(log_z / beta));
    Chances chances(sweep_->layers(), State(part_.graph.size(), 1), run_);
    chances.prove(beta, sweep_->envelope(), sweep_->certificate());
    guess_best(chances);

    const Quotient proved(part_.graph, chances, Quotient::Evidence::kBounds, best_chance(log_z));
    if (const auto best = proved.solve(20, run_)) {
      return finish(best->state, best->gap);
    }
    // A lower temperature would only make a loose certificate looser.
    const Certificate& certificate = sweep_->certificate();
    const double width =
        sweep_->envelope().log_upper() - certificate.log_estimate + certificate.error;
    const bool is_loose = !(width <= std::max(best_chance(log_z), sweep_->goal().width));
    if (is_loose) sweep_->judge(width);
    if (is_loose ? sweep_->stage() > Sweep::Stage::kProved : !cool()) finish(proved.fixed(), 0);
  }

  /// Fixes the spins of the part that have a value in `own`.
  void finish(const State& own, double gap) {
    sweep_.reset();
    if (std::cmp_equal(std::ranges::count(own, 0), own.size())) return;
    State state(part_.taken.size());
    for (Spin v = 0; v < state.size(); ++v)
      state[v] = part_.taken[v] != 0 ? own[part_.index[v]] : 0;
    targets_.fix(state, gap);
  }

  OptimumTargets& targets_;
  double mean_coupling_ = 1;    // Of |J| in the part.
  double last_beta_ = 0;        // Any larger one would take weights beyond doubles.
  double weight_ = -kInfinity;  // At most the log weight of some state of the part.
};

}  // namespace

std::unique_ptr<Solver> sweep_optimum(OptimumTargets& targets, Run& run) {
  return std::make_unique<OptimumSweep>(targets, run);
}

}  // namespace spinbound
