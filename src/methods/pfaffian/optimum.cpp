// Ground states from sums at ever lower temperatures.
//
// A sample is a good state, and ln Z(beta) / beta bounds the best weight, which settles couplings
// such as ±J. For others, a best state is at least as likely as the best one known. So it keeps
// each edge whose other value is less likely than that, and the scheduler solves what those ties
// leave.
#include "base/numeric/functions.hpp"
#include "engines/pfaffian/sampler.hpp"
#include "methods/pfaffian/method.hpp"
#include "methods/pfaffian/pfaffian_solver.hpp"
#include "methods/tied.hpp"

namespace spinbound {
namespace {

/// In units of 1 / the mean size of a term.
constexpr double kFirstWallBeta = 8;
constexpr double kWallCooling = 2;
/// The work of a sum with a sample, in sums.
constexpr double kSampledSums = 5;
/// Of all the temperatures that are likely to follow, next to the present one.
constexpr double kRoundsAhead = 2;
/// For a guess at the best state, what is rarer is ruled out.
constexpr double kGuessedWallChance = 1e-3;

class OptimumPfaffian : public PfaffianSolver {
 public:
  OptimumPfaffian(OptimumTargets& targets, Scheduler& scheduler)
      : PfaffianSolver(targets, WallSum::Keeps::kPatches),
        targets_(targets),
        scheduler_(scheduler) {}

 private:
  /// Chances count down to that of the best state.
  [[nodiscard]] double accuracy() const override { return 1e-6 * std::max(best_chance_, 1e-250); }
  [[nodiscard]] double sums_in_step() const override {
    return kSampledSums + (has_steps() ? 0 : descent_sums());
  }
  [[nodiscard]] double sums_to_goal() const override { return kRoundsAhead * sums_in_step(); }

  /// Where weights come in steps of the size of the terms, the bound is the quicker way.
  [[nodiscard]] bool has_steps() const { return targets_.step().size * beta() > 1; }

  void start() override {
    const double terms = std::max(sum_of_terms(targets_.graph()), 1e-290);
    set_beta(kFirstWallBeta * surface_->graph().edge_count() / terms);
  }

  /// Ties each edge whose other value has a probability below `rare`.
  [[nodiscard]] Tying tie_rare(const std::vector<PairChances>& chances, double rare) const {
    SignedSets sets(targets_.graph().size() + 1);
    for (std::uint32_t e = 0; e < chances.size(); ++e) {
      const Edge& edge = surface_->graph().edges()[e];
      sets.tie(edge.u, edge.v,
               (chances[e][0].hi < rare ? 1 : 0) - (chances[e][1].hi < rare ? 1 : 0));
    }
    return sets.tying();
  }

  /// At most the probability of the edges' values in the best known state.
  [[nodiscard]] double best_chance(const WallSum& sum) const {
    const Interval log_z = sum.log_z() - (surface_->has_ghost() ? Interval{} : kLn2);
    return exp(Interval::exactly(targets_.best_weight()) * beta() - log_z).lo;
  }

  /// Returns whether it has proved a best state.
  bool try_ties(const WallSum& sum) {
    const std::vector<PairChances> chances =
        sum.edge_chances(std::vector<bool>(surface_->graph().edge_count(), true));
    const double work = tuning_.tied_work + sums_in_step() * sum_work();
    best_with_ties(targets_, tie_rare(chances, kGuessedWallChance), work / 4, scheduler_);
    if (targets_.is_done()) return true;
    const auto best =
        best_with_ties(targets_, tie_rare(chances, best_chance(sum)), work, scheduler_);
    if (!best || !best->proved || targets_.is_done()) return targets_.is_done();
    targets_.fix(best->state, best->gap);
    return true;
  }

  void use(std::unique_ptr<const WallSum> sum) override {
    State state(targets_.graph().size());
    const RandomStream random({run_.options().search_seed, rounds_}, Purpose::kWalls);
    if (sum->precision_width() > 1e-6 || !WallDrawer(*sum).draw(random, state))
      return fall_short(kInfinity);
    ++rounds_;
    targets_.offer(state);
    // With no fields a state has an opposite, and each has half of their weight.
    targets_.bound(((sum->log_z() - (surface_->has_ghost() ? Interval{} : kLn2)) / beta()).hi);
    if (targets_.is_done()) return end(Ending::kLoose);
    best_chance_ = has_steps() ? 1 : std::pow(best_chance(*sum), 1 / kWallCooling);
    if (!has_steps() && try_ties(*sum)) return end(Ending::kLoose);
    if (request().precision.is_longest() || rounds_ == kMostRounds) return end(Ending::kLoose);
    set_beta(beta() * kWallCooling);
  }

  static constexpr std::uint64_t kMostRounds = 10;

  OptimumTargets& targets_;
  Scheduler& scheduler_;
  std::uint64_t rounds_ = 0;  // The temperatures so far.
  double best_chance_ = 1;    // A forecast for the best state at the next one, if ties are tried.
};

}  // namespace

std::unique_ptr<Solver> pfaffian_optimum(OptimumTargets& targets, Scheduler& scheduler) {
  return make_pfaffian<OptimumPfaffian>(targets, scheduler);
}

}  // namespace spinbound
