// Marginals of a model, from those of the graph that is left when pins and leaves are folded away.
#include <numeric>

#include "model/leaves.hpp"
#include "solve/graph_marginals.hpp"
#include "solve/solve.hpp"

namespace spinbound {
namespace {

std::vector<Spin> spins_asked_for(const ModelData& model, const MarginalQuery& query) {
  std::vector<Spin> spins(query.spins ? 0 : model.size());
  std::iota(spins.begin(), spins.end(), 0);
  if (query.spins) {
    for (const std::string& label : *query.spins) spins.push_back(model.existing_spin(label));
  }
  return spins;
}

}  // namespace

Marginals solve_marginals(const ModelData& model, const MarginalQuery& query, Run& run) {
  const double eps = run.options().eps.value_or(Options::kMarginalEps);
  const std::vector<Spin> asked = spins_asked_for(model, query);
  Problem problem = prepare(model, run.options().beta, run.threads());
  const std::vector<Leaf> leaves = fold_leaves(problem, run.threads());

  // A leaf's marginal follows from its parent's, and is no wider but for rounding.
  std::vector<bool> needed(model.size());
  for (const Spin v : asked) needed[v] = true;
  for (const Leaf& leaf : leaves) needed[leaf.parent] = needed[leaf.parent] || needed[leaf.spin];
  std::vector<Spin> wanted;
  for (Spin v = 0; v < model.size(); ++v) {
    if (needed[v] && problem.index_of(v) != kNoSpin) wanted.push_back(problem.index_of(v));
  }

  EngineList engines;
  const double goal = 2 * eps * (1 - 1e-3) - problem.slack;
  const GraphMarginals core = graph_marginals(problem.graph, std::move(wanted), goal, engines, run);

  std::vector<Interval> plus(model.size());
  for (Spin v = 0; v < model.size(); ++v) {
    if (problem.index_of(v) != kNoSpin) plus[v] = core.plus[problem.index_of(v)];
  }
  for (auto leaf = leaves.rbegin(); leaf != leaves.rend(); ++leaf) {
    if (!needed[leaf->spin]) continue;
    plus[leaf->spin] = mix(plus[leaf->parent], leaf->plus_given(1), leaf->plus_given(-1));
  }

  std::vector<SpinMarginal> spins;
  spins.reserve(asked.size());
  double widest = 0;
  for (const Spin v : asked) {
    const Interval p = model.pinned[v] != 0 ? Interval::exactly(model.pinned[v] > 0 ? 1 : 0)
                                            : problem.model_probability(plus[v]);
    spins.push_back({{p.middle(), p.lo, p.hi}, v});
    widest = std::max(widest, p.width());
  }
  return {make_report(core.ending, widest / 2, eps, engines, run), std::move(spins)};
}

Marginals marginals(const Model& model, const Options& options, const MarginalQuery& query) {
  Run run(options);
  return solve_marginals(data_of(model), query, run);
}

}  // namespace spinbound
