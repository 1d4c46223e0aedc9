#include "methods/weitz/method.hpp"

#include "base/numeric/functions.hpp"
#include "base/runtime/parallel.hpp"
#include "engines/theory/weitz.hpp"

namespace spinbound {
namespace {

/// Each step goes over the graph at one depth: the one that was given, or else ever greater ones.
/// The cost grows geometrically, so the last step takes most of it.
class Deepening : public Solver {
 public:
  Deepening(Targets& targets, std::function<void(int depth)> walk)
      : targets_(targets),
        walk_(std::move(walk)),
        given_(targets.run().options().depth),
        full_(static_cast<int>(std::min<Spin>(targets.graph().size(), kMaxWalkDepth))) {
    targets.depth = std::min(given_.value_or(0), full_);
  }

  [[nodiscard]] Forecasts forecast() const override {
    const double work = targets_.graph().extent();
    if (!has_walked_) return {{"walking", work, kInfinity, 0}};
    if (given_ || targets_.depth == full_ || targets_.is_done()) return {};
    return {{"walking", work, kInfinity, kInfinity, 1}};
  }

  void advance(std::string_view /*step*/, double /*budget*/) override {
    int& depth = targets_.depth.value();
    if (std::exchange(has_walked_, true)) depth = std::min(depth + 1 + depth / 8, full_);
    walk_(depth);
  }

  [[nodiscard]] Ending ending() const override {
    const bool is_whole_tree = std::cmp_equal(targets_.depth.value(), targets_.graph().size());
    return is_whole_tree ? Ending::kRounding : Ending::kTooDeep;
  }

 private:
  Targets& targets_;
  std::function<void(int)> walk_;  // Tells the targets what a depth gives.
  std::optional<int> given_;       // By the user.
  int full_;                       // The greatest depth that is of use.
  bool has_walked_ = false;
};

/// Pins the spins in order, each to what `choose(v, marginal)` returns.
template <class Choose>
void pin_in_order(FixedDepthTree& tree, int depth, std::span<std::int8_t> state,
                  const Choose& choose) {
  std::fill(state.begin(), state.end(), 0);
  for (Spin v = 0; v < state.size(); ++v) {
    state[v] = choose(v, tree.marginal(v, depth, state)) ? 1 : -1;
  }
}

/// Algorithm 1.
class WeitzSampler : public GraphSampler {
 public:
  WeitzSampler(const Graph& graph, int depth, Run& run)
      : graph_(graph), depth_(depth), run_(run), trees_(run.threads()) {}

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override {
    RandomStream random(draw, Purpose::kWeitz);
    pin_in_order(trees_.get(worker, graph_, run_), depth_, state,
                 [&](Spin, FixedDepthTree::Marginal p) { return random.uniform() < p.plus; });
    return run_.stopped() ? Ending::kStopped : Ending::kReached;
  }

 private:
  const Graph& graph_;
  int depth_;
  Run& run_;
  PerWorker<FixedDepthTree> trees_;
};

/// Algorithm 2.
void walk_at(int depth, LogZTargets& targets) {
  const Graph& graph = targets.graph();
  FixedDepthTree tree(graph, targets.run());
  State state(graph.size());
  Sum total;
  double value = 0;
  pin_in_order(tree, depth, state, [&](Spin v, FixedDepthTree::Marginal p) {
    const bool plus = p.plus >= 0.5;
    const double chance = plus ? p.plus : 1 - p.plus;
    const Interval within = Interval::around(chance, p.error + kRoundoff);
    // Where the bound lets the chance be 0, the spin's own terms keep the logarithm finite.
    const double against = up(plus ? -graph.field[v] : graph.field[v]);
    const Interval worst = softplus(Interval::exactly(against).widened(graph.coupling_sum(v)) * 2);
    total.add(intersect(-log(Interval{std::max(within.lo, 0.0), within.hi}), {0, worst.hi}));
    value -= std::log(chance);
    return plus;
  });
  const Sum weight = log_weight(graph, state, 1);
  total += weight;
  targets.tighten(total.bounds());
  targets.suggest(weight.value() + value, total.bounds().width());
}

/// The recursion of both algorithms, on its own.
void walk_at(int depth, MarginalTargets& targets) {
  Run& run = targets.run();
  const State none(targets.graph().size(), 0);
  PerWorker<FixedDepthTree> trees(run.threads());
  for_pieces(run.threads(), targets.questions().size(), 16, [&](Piece piece) {
    FixedDepthTree& tree = trees.get(piece.worker, targets.graph(), run);
    for (Question& question : targets.questions().subspan(piece.begin, piece.end - piece.begin)) {
      const auto [plus, error] = tree.marginal(question.u, depth, none);
      if (question.learn(Interval::around(plus, error)) || !run.stopped()) question.guess = plus;
    }
  });
  targets.update();
}

void walk_at(int depth, SampleTargets& targets) {
  const Graph& graph = targets.graph();
  const Options& options = targets.run().options();
  FixedDepthTree tree(graph, targets.run());
  State state(graph.size());
  Sum total;
  total.add(0, targets.distance());
  pin_in_order(tree, depth, state, [&](Spin, FixedDepthTree::Marginal p) {
    total.add(p.error, kRoundoff);
    return true;
  });
  targets.stated_distance = std::min(total.bounds().hi, 1.0);
  // A depth without an eps asks for no accuracy.
  if (targets.stated_distance <= options.eps.value_or(options.depth ? 1 : Options::kSampleEps)) {
    targets.offer(std::make_unique<WeitzSampler>(graph, depth, targets.run()), graph.extent());
  }
}

template <class SomeTargets>
std::unique_ptr<Solver> deepen(SomeTargets& targets) {
  if (targets.run().is_automatic()) return nullptr;
  return std::make_unique<Deepening>(targets, [&targets](int depth) { walk_at(depth, targets); });
}

}  // namespace

std::unique_ptr<Solver> weitz_log_z(LogZTargets& targets, Scheduler& /*scheduler*/) {
  return deepen(targets);
}

std::unique_ptr<Solver> weitz_marginals(MarginalTargets& targets, Scheduler& /*scheduler*/) {
  return deepen(targets);
}

std::unique_ptr<Solver> weitz_samples(SampleTargets& targets, Scheduler& /*scheduler*/) {
  return deepen(targets);
}

}  // namespace spinbound
