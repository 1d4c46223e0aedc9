#include "methods/weitz/published.hpp"

#include <fmt/format.h>

#include "base/runtime/parallel.hpp"
#include "engines/chain/heat_bath.hpp"
#include "engines/chain/random_scan.hpp"
#include "engines/theory/constants.hpp"
#include "engines/theory/weitz.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// Calls `error_at(depth)` for the depth that was given, or else for ever greater ones until the
/// error is within `eps`. The cost grows geometrically, so the last call takes most of it.
template <class ErrorAt>
Deepening deepen(const Graph& graph, double eps, Run& run, const ErrorAt& error_at) {
  const int full = static_cast<int>(std::min<Spin>(graph.size(), kMaxWalkDepth));
  const std::optional<int> given = run.options().depth;
  run.set_stage("walking");
  const auto traced = [&](int depth) {
    const double error = error_at(depth);
    if (run.options().on_trace) {
      run.options().on_trace(
          fmt::format("weitz        depth {:<14} width {:.2g}", depth, 2 * error));
    }
    return error;
  };
  int depth = std::min(given.value_or(0), full);
  double error = traced(depth);
  for (const double first = error; !given && error > eps && depth < full && !run.should_stop();) {
    depth = std::min(depth + 1 + depth / 8, full);
    error = std::min(error, traced(depth));
    run.show_progress(first, error, eps);
  }
  return {depth, error, std::cmp_greater_equal(depth, graph.size())};
}

/// Pins the spins in order, each to what `choose(v, marginal)` returns.
template <class Choose>
void pin_in_order(FixedDepthTree& tree, int depth, std::span<std::int8_t> state,
                  const Choose& choose) {
  std::fill(state.begin(), state.end(), 0);
  for (Spin v = 0; v < state.size(); ++v) {
    state[v] = choose(v, tree.marginal(v, depth, state)) ? 1 : -1;
  }
}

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

}  // namespace

std::pair<Bounds, Deepening> weitz_log_z(const Problem& problem, double eps, Run& run) {
  const Graph& graph = problem.graph;
  FixedDepthTree tree(graph, run);
  State state(graph.size());
  Interval bounds = kAnyNumber;
  double estimate = 0;
  const Deepening deepening = deepen(graph, eps, run, [&](int depth) {
    Sum total;
    double value = 0;
    pin_in_order(tree, depth, state, [&](Spin v, FixedDepthTree::Marginal p) {
      const bool plus = p.plus >= 0.5;
      const double chance = plus ? p.plus : 1 - p.plus;
      const Interval within = Interval::around(chance, p.error + kRoundoff);
      // Where the bound lets the chance be 0, the spin's own terms keep the logarithm finite.
      const double against = up(plus ? -graph.field[v] : graph.field[v]);
      const Interval worst =
          softplus(Interval::exactly(against).widened(graph.coupling_sum(v)) * 2);
      total.add(intersect(-log(Interval{std::max(within.lo, 0.0), within.hi}), {0, worst.hi}));
      value -= std::log(chance);
      return plus;
    });
    const Sum weight = log_weight(graph, state, 1);
    const Interval now = problem.model_log_z((total += weight).bounds());
    if (now.width() < bounds.width()) {
      bounds = now;
      estimate = problem.constant.value() + weight.value() + value;
    }
    return bounds.width() / 2;
  });
  return {{bounds.clamp(estimate), bounds.lo, bounds.hi}, deepening};
}

std::pair<std::vector<SpinMarginal>, Deepening> weitz_marginals(const ModelData& model,
                                                                std::span<const Spin> spins,
                                                                double eps, Run& run) {
  const Problem problem = prepare(model, run.options().beta, run.threads());
  const State none(problem.graph.size(), 0);
  std::vector<SpinMarginal> rows;
  for (const Spin v : spins) {
    const double pin = model.pinned[v] > 0 ? 1 : 0;
    rows.push_back({model.pinned[v] != 0 ? Bounds{pin, pin, pin} : Bounds{0.5, 0, 1}, v});
  }
  PerWorker<FixedDepthTree> trees(run.threads());
  const Deepening deepening = deepen(problem.graph, eps, run, [&](int depth) {
    for_pieces(run.threads(), rows.size(), 16, [&](Piece piece) {
      for (SpinMarginal& row : std::span(rows).subspan(piece.begin, piece.end - piece.begin)) {
        const Spin v = problem.index_of(static_cast<Spin>(row.spin));
        if (v == kNoSpin) continue;
        const auto [plus, error] =
            trees.get(piece.worker, problem.graph, run).marginal(v, depth, none);
        const Interval now = problem.model_probability(Interval::around(plus, error));
        if (now.width() <= row.upper - row.lower) row = {{plus, now.lo, now.hi}, row.spin};
      }
    });
    double widest = 0;
    for (const SpinMarginal& row : rows) widest = std::max(widest, row.upper - row.lower);
    return widest / 2;
  });
  return {std::move(rows), deepening};
}

ApproximateSampler weitz_sampler(const Problem& problem, Run& run) {
  FixedDepthTree tree(problem.graph, run);
  State state(problem.graph.size());
  double distance = 1;
  const double eps = run.options().eps.value_or(Options::kSampleEps);
  const Deepening deepening = deepen(problem.graph, eps, run, [&](int depth) {
    Sum total;
    total.add(0, problem.slack / 2);
    pin_in_order(tree, depth, state, [&](Spin, FixedDepthTree::Marginal p) {
      total.add(p.error, kRoundoff);
      return true;
    });
    return distance = std::min(total.bounds().hi, 1.0);
  });
  // A depth without an eps asks for no accuracy.
  const bool as_asked = run.options().depth && !run.options().eps;
  return {std::make_unique<WeitzSampler>(problem.graph, deepening.depth, run), distance,
          as_asked || deepening.error <= eps};
}

ApproximateSampler glauber_sampler(const ModelData& model, const Problem& problem, Run& run) {
  const double eps = run.options().eps.value_or(Options::kSampleEps);
  const Constants constants(problem.graph);
  const std::optional<std::uint64_t> steps = constants.glauber_steps(eps * kShareForMixing);
  if (!steps) {
    throw InputError(fmt::format(
        "Glauber dynamics has a proved number of steps only if every field is at least {:.4g} in "
        "size, and that of spin '{}' is {:.4g}; leave out eps to get exact samples",
        constants.uniform_h0(), model.labels[problem.model_spins()[constants.weakest]],
        constants.weakest_field));
  }
  const double rounding =
      problem.slack / 2 + static_cast<double>(*steps) * update_error(problem.graph);
  const double distance = eps * kShareForMixing + rounding * (1 + 0x1p-20);
  return {std::make_unique<RandomScanSampler>(problem.graph, *steps, run),
          std::min(up(distance), 1.0), distance < eps};
}

}  // namespace spinbound
