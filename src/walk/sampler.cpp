#include "walk/sampler.hpp"

#include "runtime/parallel.hpp"
#include "walk/tree.hpp"

namespace spinbound {
namespace {

/// A number that falls in an interval this narrow is compared with its middle.
constexpr double kNarrowEnough = 0x1p-40;

template <class Scale>
class ScaledSampler : public WalkSampler {
 public:
  ScaledSampler(ScaledGraph<Scale> graph, Run& run)
      : graph_(std::move(graph)), run_(run), trees_(run.threads()) {}

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override {
    const Graph& graph = *graph_.graph;
    WalkTree<Scale>& tree = trees_.get(worker, graph_, PinOrder(), run_);
    // A pilot chooses the engine, which may not depend on the number of threads.
    tree.share_memory_among(draw.pilot ? 1 : run_.threads());
    tree.unpin_all(graph.size());
    const auto node_limit = static_cast<std::size_t>(std::min(node_budget_ / 16, 1e15));
    RandomStream random(draw, Purpose::kWalk);
    double nodes = 0;
    for (const Spin v : graph.spins()) {
      const double number = random.uniform();
      int value = Scale::decide(tree.first_look(v, kCut), number);
      if (value == 0) {
        tree.start(v, kCut);
        const Ending ending = settle(tree, number, node_limit, value);
        if (ending != Ending::kReached) return ending;
        nodes += static_cast<double>(tree.size());
        if (nodes > node_budget_) return Ending::kOverBudget;
      }
      state[v] = static_cast<std::int8_t>(value);
      tree.set_pin(v, pin_code(0, value));
    }
    return Ending::kReached;
  }

 private:
  /// Every spin that has been drawn has rank 0.
  static constexpr std::int32_t kCut = 2;

  Ending settle(WalkTree<Scale>& tree, double number, std::size_t node_limit, int& value) {
    while (true) {
      const bool refined = !run_.stopped() && tree.refine(0, node_limit);
      const Interval plus = tree.probability();
      if (number < plus.lo || number >= plus.hi || plus.width() <= kNarrowEnough) {
        value = number < plus.middle() ? 1 : -1;
        return Ending::kReached;
      }
      if (!refined) return tree.why_stuck();
    }
  }

  ScaledGraph<Scale> graph_;
  Run& run_;
  PerWorker<WalkTree<Scale>> trees_;
};

}  // namespace

std::unique_ptr<WalkSampler> WalkSampler::make(const Graph& graph, Run& run) {
  const auto make_for = [&]<class Scale>(ScaledGraph<Scale>&& scaled) {
    return std::unique_ptr<WalkSampler>(new ScaledSampler<Scale>(std::move(scaled), run));
  };
  return std::visit(make_for, make_walk_graph(graph, run.threads()));
}

}  // namespace spinbound
