// The search offers ever better states for as long as it is let, in steps that grow from a
// millisecond. On a small graph it turns exhaustive, once that is expected to take no more work
// than it has spent.
#include "engines/search/exhaustive.hpp"
#include "engines/search/state_search.hpp"
#include "methods/search/method.hpp"
#include "methods/search/tuning.hpp"

namespace spinbound {
namespace {

/// The most work of one step.
constexpr double kLongestSearchStep = 5e8;
/// An exhaustive search is expected to skip all but one state in this many.
constexpr double kPruning = 64;

class SearchSolver : public Solver {
 public:
  SearchSolver(OptimumTargets& targets, Run& run)
      : targets_(targets), run_(run), tuning_(run.tuning<SearchStepTuning>()) {}

  [[nodiscard]] Forecasts forecast() const override {
    if (is_stale()) return {};
    if (exhaustion_is_next()) {
      return {{"trying every state", exhaustive_work(), 0, exhaustive_work()}};
    }
    // Until there is a state, nothing else is worth as much.
    if (targets_.best().empty()) return {{"searching", step_work(), 0, kInfinity, 1}};
    return {{"searching", step_work(), targets_.width() / tuning_.share}};
  }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    if (exhaustion_is_next()) return try_every_state();
    if (!search_)
      search_ = std::make_unique<StateSearch>(targets_.graph(), run_.options().search_seed, run_);
    const double work = search_->advance(step_work());
    run_.count(work);
    spent_ += work;
    if (targets_.offer(search_->best())) best_at_ = spent_;
  }

  [[nodiscard]] Ending ending() const override { return Ending::kLoose; }

 private:
  [[nodiscard]] double step_work() const {
    return std::clamp(spent_ / 4, tuning_.first_step, kLongestSearchStep);
  }

  /// Without a time limit, nothing else would end a search that cannot be proved.
  [[nodiscard]] bool is_stale() const {
    return run_.options().time_limit == 0 && spent_ > std::max(tuning_.stale_work, 10 * best_at_);
  }

  /// At worst.
  [[nodiscard]] double exhaustive_work() const {
    const Spin size = targets_.graph().size();
    return size > kMaxExhaustiveSpins ? kInfinity : std::ldexp(kExhaustiveStateWork, size);
  }

  [[nodiscard]] bool exhaustion_is_next() const {
    return !targets_.best().empty() && exhaustive_work() <= kPruning * spent_;
  }

  void try_every_state() {
    State state = targets_.best();
    const std::optional<double> upper = search_exhaustively(targets_.graph(), state, run_);
    targets_.offer(state);
    if (!upper) return;
    targets_.bound(*upper);
    targets_.fix(State(targets_.best()), targets_.width());
  }

  OptimumTargets& targets_;
  Run& run_;
  const SearchStepTuning& tuning_;
  std::unique_ptr<StateSearch> search_;  // From the first step.
  double spent_ = 0;                     // Its work...
  double best_at_ = 0;                   // ...and what that was when it last found a better state.
};

}  // namespace

std::unique_ptr<Solver> search_optimum(OptimumTargets& targets, Scheduler& /*scheduler*/) {
  return std::make_unique<SearchSolver>(targets, targets.run());
}

}  // namespace spinbound
