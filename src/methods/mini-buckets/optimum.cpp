// Mini-buckets bound the best log weight too. A falling temperature smooths their descent.
#include "engines/eliminate/mini_buckets.hpp"
#include "engines/eliminate/planner.hpp"
#include "engines/eliminate/tuning.hpp"
#include "engines/eliminate/work.hpp"
#include "methods/mini-buckets/method.hpp"
#include "methods/mini-buckets/tuning.hpp"
#include "methods/room.hpp"

namespace spinbound {
namespace {

/// In Plan::work: of one elimination, of which a rung takes many.
constexpr double kLongestOptimumPass = 2e8;

class OptimumLadder : public Solver {
 public:
  OptimumLadder(OptimumTargets& targets, Run& run)
      : targets_(targets), graph_(targets.graph()), run_(run), tuning_(run.tuning<RungTuning>()) {}

  /// It starts from the best state, so it waits for one.
  [[nodiscard]] Forecasts forecast() const override {
    if (rung_ == tuning_.optimum_widths.size() || targets_.best().empty()) return {};
    const int width = std::min<int>(tuning_.optimum_widths[rung_], graph_.size());
    const double pass = graph_.size() * (kStepWork + std::ldexp(1.0, width));
    const double step = TableWork::both_ways(Domain::kLog, run_).of(graph_.size(), pass) +
                        graph_.extent() / 4 * run_.tuning<TableTuning>().dropped_edge_work;
    return {{"bounding", tuning_.cooling_steps * step, targets_.width()}};
  }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    std::vector<float> beliefs(graph_.size());
    double typical = 0;
    for (const Spin v : graph_.spins()) {
      const double couplings = graph_.coupling_sum(v) / 2;
      typical += (std::abs(graph_.field[v]) + couplings) / graph_.size();
      beliefs[v] = static_cast<float>(std::min(couplings, 1e12) * targets_.best()[v]);
    }
    const bool first = rung_ == 0;
    Relaxation relaxation = relax(graph_, tuning_.optimum_widths[rung_++], run_);
    if (run_.should_stop()) return;
    MiniBuckets buckets(graph_, std::move(relaxation), beliefs, run_);
    const PlanLimits limits{static_cast<double>(run_.max_memory()), true};
    if (!limits.allow(buckets.plan()) || (!first && buckets.plan().work > kLongestOptimumPass)) {
      rung_ = tuning_.optimum_widths.size();
      return;
    }
    double temperature = 0.3 * std::min(typical, 1.0);
    for (int step = 0; step < tuning_.cooling_steps && !run_.should_stop(); ++step) {
      targets_.bound(buckets.bound(temperature, true));
      temperature *= 0.88;
    }
    if (!run_.stopped()) targets_.bound(buckets.bound(0, false));
  }

  [[nodiscard]] Ending ending() const override { return Ending::kLoose; }

 private:
  OptimumTargets& targets_;
  const Graph& graph_;
  Run& run_;
  const RungTuning& tuning_;
  std::size_t rung_ = 0;  // The next to take.
};

}  // namespace

std::unique_ptr<Solver> mini_buckets_optimum(OptimumTargets& targets, Scheduler& /*scheduler*/) {
  return if_room_for(kRelaxedArcBytes, targets,
                     std::make_unique<OptimumLadder>(targets, targets.run()));
}

}  // namespace spinbound
