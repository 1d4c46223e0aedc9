#include "engines/walk/sampler.hpp"

#include "base/runtime/parallel.hpp"
#include "engines/walk/depth_first.hpp"
#include "engines/walk/tree.hpp"

namespace spinbound {
namespace {

/// A pilot gets the memory that a draw has on this many threads.
constexpr int kPilotMemoryShares = 16;

/// The costliest trees of a pilot. The work of a tree has a tail like a power of how close its
/// number fell to the probability, and in three dimensions even its mean can be infinite.
class CostlyTrees {
 public:
  void add(double work) {
    if (work <= works_.back()) return;
    works_.back() = work;
    std::ranges::sort(works_, std::greater());
  }

  /// What a draw is forecast to take beyond the pilot. Above a power of 1/2 the work has no finite
  /// variance, and the costliest tree of many draws comes to outweigh the rest.
  [[nodiscard]] double further_work() const {
    const double least = std::max(works_.back(), kLeastTailWork);
    double power = 0;  // By the estimator of Hill (1975).
    for (const double work : works_)
      power += std::log(std::max(work / least, 1.0)) / static_cast<double>(works_.size() - 1);
    const double growth = std::pow(kDraws, std::clamp(power - 0.5, 0.0, 0.5));
    return kMargin * works_.front() * growth;
  }

 private:
  static constexpr double kMargin = 5;
  static constexpr double kDraws = 1000;
  /// Smaller trees say nothing of the tail.
  static constexpr double kLeastTailWork = 1e4;

  std::array<double, 16> works_{};  // From the largest.
};

/// A number that falls in an interval this narrow is compared with its middle.
constexpr double kResolution = 0x1p-40;

/// Every spin that has been drawn has rank 0, and so a pin code below this.
constexpr std::int32_t kDrawn = 2;

/// About the chance that some number of a draw falls within the rounding of its probability. Only
/// spins with huge terms add to it, and of those not the ones that their field alone decides.
double chance_of_a_tie(const Graph& graph, int threads) {
  return sum_each_index<double>(threads, graph.size(), [&](double& total, Spin v) {
    const double couplings = graph.coupling_sum(v);
    const double padding = LogOddsScale::padding(graph.field[v], couplings, graph.degree(v));
    const bool decided = std::abs(graph.field[v]) - couplings - padding > 20;
    total += graph.strength(v) > OddsScale::kMaxStrength && !decided ? padding : 0;
  });
}

template <class Scale>
class WalkSampler : public PilotedSampler {
 public:
  WalkSampler(ScaledGraph<Scale> graph, double allowance, Run& run)
      : graph_(std::move(graph)),
        allowance_(allowance),
        run_(run),
        trees_(run.threads()),
        node_work_(work_per_node(*graph_.graph, run)),
        too_coarse_(chance_of_a_tie(*graph_.graph, run.threads()) > allowance_) {}

  [[nodiscard]] bool is_too_coarse() const override { return too_coarse_; }

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override {
    if (too_coarse_) return Ending::kRounding;
    WalkTree<Scale>& tree = trees_.get(worker, graph_, PinOrder(), run_);
    tree.unpin_all(size());
    RandomStream random(draw, Purpose::kWalk);
    for (Spin v = 0; v < size(); ++v) {
      const Decision decision = decide(tree, v, random.uniform(), kInfinity);
      if (decision.value == 0) return decision.why_not;
      state[v] = static_cast<std::int8_t>(decision.value);
      tree.set_pin(v, pin_code(0, state[v]));
    }
    tree.count_work();
    return Ending::kReached;
  }

  std::optional<double> continue_pilot(double work) override {
    if (!pilot_) pilot_ = std::make_unique<Pilot>(graph_, run_);
    Pilot& pilot = *pilot_;
    const double end = pilot.tree.work() + work;
    for (; pilot.next < size() && pilot.tree.work() < end; ++pilot.next) {
      const double before = pilot.tree.work();
      const Decision decision = decide(pilot.tree, pilot.next, pilot.number, end - before);
      // A tie says nothing about the work of a draw, so any value will do.
      if (decision.value == 0 && decision.why_not != Ending::kRounding) break;
      pilot.tree.set_pin(pilot.next, pin_code(0, decision.value));
      pilot.number = pilot.random.uniform();
      pilot.total += pilot.tree.work() - before;
      pilot.costliest.add(pilot.tree.work() - before);
    }
    pilot.tree.count_work();
    if (pilot.next < size()) return std::nullopt;
    const double forecast = pilot.total + pilot.costliest.further_work();
    pilot_.reset();
    return forecast;
  }

  [[nodiscard]] double pilot_progress() const override {
    return pilot_ ? static_cast<double>(pilot_->next) / size() : 0;
  }

 private:
  struct Decision {
    int value;                          // -1 or +1, or 0 if it is not known...
    Ending why_not = Ending::kReached;  // ...for this reason.
  };

  struct Pilot {
    Pilot(const ScaledGraph<Scale>& graph, Run& run)
        : tree(graph, PinOrder(graph.graph->size(), kNeverPinned), run) {
      // The choice of a sampler may not depend on the number of threads.
      tree.share_memory_among(kPilotMemoryShares);
    }

    WalkTree<Scale> tree;  // Its pins are the spins drawn so far.
    RandomStream random{{.pilot = true}, Purpose::kWalk};
    Spin next = 0;                     // The first spin that has no value...
    double number = random.uniform();  // ...and its uniform number.
    double total = 0;                  // The work of the spins that have one.
    CostlyTrees costliest;             // Of those spins.
  };

  [[nodiscard]] Spin size() const { return graph_.graph->size(); }

  /// +1 if `number` is below the probability, -1 if it is above, and 0 if that is not yet known.
  static int compare(double number, Interval plus, double resolution) {
    if (number >= plus.lo && number < plus.hi && plus.width() > resolution) return 0;
    return number < plus.middle() ? 1 : -1;
  }

  /// The value of v, given the tree's pins, within `work`, which only a pilot limits.
  Decision decide(WalkTree<Scale>& tree, Spin v, double number, double work) {
    if (const int value = Scale::decide(tree.first_look(v, kDrawn), number); value != 0) {
      return {value};
    }
    const double end = tree.work() + work;
    const auto nodes = static_cast<std::size_t>(std::clamp(work / node_work_, 2.0, 1e15));
    tree.start(v, kDrawn);
    while (!run_.stopped() && !tree.is_too_deep() && tree.refine(0, nodes)) {
      if (const int value = compare(number, tree.probability(), kResolution)) return {value};
    }
    if (tree.size() >= nodes) return {0, Ending::kOverBudget};

    // The number stays the same, so it does not matter which tree decides.
    DepthFirstWalk<Scale> walk(tree.walker(), v, run_);
    int value = 0;
    while (value == 0 && !walk.is_complete() && !run_.stopped() &&
           tree.work() + walk.work() < end) {
      const Interval plus = walk.deepen();
      // What is left of a whole tree's width is rounding, which adds up along very long walks.
      const double rounding = walk.is_complete() ? allowance_ / size() : 0;
      value = compare(number, plus, std::max(kResolution, rounding));
    }
    tree.add_work(walk.work());
    if (value != 0 || run_.stopped()) return {value, Ending::kStopped};
    return {0, walk.is_complete() ? Ending::kRounding : Ending::kOverBudget};
  }

  ScaledGraph<Scale> graph_;
  double allowance_;  // See make_walk_sampler().
  Run& run_;
  PerWorker<WalkTree<Scale>> trees_;  // For real draws.
  std::unique_ptr<Pilot> pilot_;      // While one is under way.
  double node_work_;                  // A forecast, for one node of a tree.
  bool too_coarse_;                   // See is_too_coarse().
};

}  // namespace

std::unique_ptr<PilotedSampler> make_walk_sampler(const Graph& graph, double allowance, Run& run) {
  const auto make_for = [&]<class Scale>(ScaledGraph<Scale>&& scaled) {
    return std::unique_ptr<PilotedSampler>(
        new WalkSampler<Scale>(std::move(scaled), allowance, run));
  };
  return std::visit(make_for, make_walk_graph(graph, run));
}

}  // namespace spinbound
