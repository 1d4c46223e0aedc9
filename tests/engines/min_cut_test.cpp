// The two maximum flows, each as the other's check, on models too large to enumerate.
#include "engines/flow/min_cut.hpp"

#include <gtest/gtest.h>

#include "engines/flow/tuning.hpp"
#include "query/query.hpp"
#include "spinbound/spinbound.hpp"

namespace spinbound {
namespace {

Cut cut_with(const Graph& graph, const FlowTuning& settings, int threads) {
  Tuning tuning;
  tuning.change<FlowTuning>() = settings;
  Run run({.threads = threads}, tuning);
  return min_cut(graph, graph.field, run).value();
}

TEST(MinimumCut, IsTheSameByTreesAndByPushing) {
  for (std::uint64_t seed = 1; seed <= 4; ++seed) {
    for (const Recipe& recipe : {Recipe{"cubic:12", "1", "gaussian:2.3", true, seed},
                                 Recipe{"square:40", "1", "bimodal:1", false, seed},
                                 Recipe{"square:150", "1", "gaussian:4", false, seed},
                                 Recipe{"gnp:1500:3", "1", "gaussian:1.5", false, seed},
                                 Recipe{"chain:1000", "1", "gaussian:0.1", false, seed}}) {
      const Problem problem = prepare(data_of(generate(recipe)), 1, 1);
      const Cut by_trees = cut_with(problem.graph, {.tree_arcs = kInfinity}, 1);
      for (const FlowTuning settings : {FlowTuning{16384, 0}, {64, 0}, {64, 12}}) {
        const Cut by_pushing = cut_with(problem.graph, settings, 1);
        EXPECT_EQ(by_pushing.state, by_trees.state) << recipe.graph << seed;
        EXPECT_EQ(by_pushing.lead > 0, by_trees.lead > 0);
        EXPECT_EQ(cut_with(problem.graph, settings, 2).lead, by_pushing.lead);
      }
    }
  }
}

}  // namespace
}  // namespace spinbound
