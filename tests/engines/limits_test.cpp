// Hubs and dense graphs must not take an engine past the limits on time and memory.
#include <gtest/gtest.h>

#include "engines/eliminate/narrow_part.hpp"
#include "engines/eliminate/planner.hpp"
#include "engines/flow/roof.hpp"
#include "engines/walk/influence.hpp"
#include "engines/walk/marginals.hpp"
#include "engines/walk/tuning.hpp"
#include "engines/walk/walker.hpp"
#include "methods/walk/tuning.hpp"
#include "model/problem.hpp"
#include "query/query.hpp"
#include "spinbound/generate.hpp"

namespace spinbound::testing {
namespace {

/// The two hubs come last.
Graph hubs_over_a_path(Spin length, double pull) {
  std::vector<double> fields(length + 2);
  std::vector<Edge> edges;
  for (Spin v = 0; v < length; ++v) {
    fields[v] = std::sin(v);
    if (v > 0) edges.push_back({v - 1, v, std::cos(v)});
    edges.push_back({v, length, pull});
    edges.push_back({v, length + 1, v % 2 == 0 ? pull : -pull});
  }
  double error = 0;
  return build_graph(fields, edges, 1, error);
}

Graph dense_glass() {
  const Model model = generate({.graph = "regular:300:299", .coupling = "gaussian:0.05"});
  return prepare(data_of(model), 1, 1, Terms::kAsGiven).graph;
}

TEST(Limits, TabulatedLeavesAreThoseThatAWalkWouldFind) {
  // The stronger hubs need log odds.
  for (const double pull : {0.1, 30.0}) {
    const Graph graph = hubs_over_a_path(40, pull);
    spinbound::Run run({});
    WalkGraph walk = make_walk_graph(graph, run);
    tabulate_open_leaves(walk, run);
    const auto check = [&]<class Scale>(const ScaledGraph<Scale>& scaled) {
      ASSERT_EQ(scaled.open_leaves.size(), graph.to.size());
      const Walker<Scale> walker(scaled, PinOrder(graph.size(), kNeverPinned));
      for (const Spin v : graph.spins()) {
        for (const Arc arc : graph.arcs(v)) {
          bool open = false;
          const WalkLink& link = scaled.links[arc];
          const Odds sent = Scale::bounds(walker.pass(link, walker.leaf_odds(link.to, v, open)));
          for (const int side : {0, 1}) {
            // Rounded up to a float.
            const double above = scaled.open_leaves[arc].message[side] - sent[side];
            EXPECT_GE(above, -1e-10);
            EXPECT_LE(above, 0x1p-22 * std::abs(sent[side]) + 1e-10);
          }
          SpinFilter beyond = 0;
          for (const Spin u : graph.neighbours(link.to)) beyond |= u == v ? 0 : filter_of(u);
          EXPECT_EQ(scaled.open_leaves[arc].beyond, beyond);
        }
      }
    };
    std::visit(check, walk);
  }
}

TEST(Limits, AStopLeavesNoHalfMadeTableOfLeaves) {
  const Graph graph = hubs_over_a_path(5000, 1e-3);
  spinbound::Run run({.threads = 1});
  WalkGraph walk = make_walk_graph(graph, run);
  run.stop_after_polls(2);
  tabulate_open_leaves(walk, run);
  EXPECT_TRUE(run.stopped());
  EXPECT_TRUE(std::get<ScaledGraph<OddsScale>>(walk).open_leaves.empty());
}

TEST(Limits, TreesThatOnlyLookAtAHubStillPoll) {
  constexpr Spin kLength = 40'000;
  const Graph graph = hubs_over_a_path(kLength, 1e-3);
  spinbound::Run run({.threads = 1});
  const WalkGraph walk = make_walk_graph(graph, run);
  // Any answer is good enough, so no tree grows.
  Question question{.u = kLength, .goal = 2};
  const double start = run.work();
  run.stop_after_polls(2);
  refine_marginals(walk, {&question, 1}, std::vector<std::uint32_t>(300'000, 0), {32}, run);
  EXPECT_LT(run.work() - start, 4 * kTreeLinkWork * kLength);
}

TEST(Limits, AddingAHubToANarrowPartPolls) {
  constexpr Spin kLength = 40'000;
  const Graph graph = hubs_over_a_path(kLength, 1e-3);
  // No two of these are neighbours, so each hub joins 20,000 trees.
  std::vector<Spin> candidates;
  for (Spin v = 0; v < kLength; v += 2) candidates.push_back(v);
  candidates.insert(candidates.end(), {kLength, kLength + 1});
  spinbound::Run whole({});
  EXPECT_EQ(grow_narrow_part(graph, candidates, 4, 1, whole).size(), candidates.size());
  spinbound::Run cut({});
  cut.stop_after_polls(2);
  EXPECT_EQ(grow_narrow_part(graph, candidates, 4, 1, cut).size(), kLength / 2);
}

TEST(Limits, NoOrderIsSoughtForAGraphWithTooManyEdges) {
  spinbound::Run run({});
  EXPECT_EQ(Planner(run).find(dense_glass(), {.bytes = kInfinity}), nullptr);
  EXPECT_EQ(run.work(), 0);
}

TEST(Limits, OnlyADenseGraphNeedsMemoryToBeDoubled) {
  spinbound::Run tight({.max_memory = 1 << 20});
  spinbound::Run ample({.max_memory = 1 << 23});
  EXPECT_FALSE(settle_by_cut(dense_glass(), tight));
  EXPECT_TRUE(settle_by_cut(dense_glass(), ample));
  const Model sparse = generate({.graph = "square:120", .coupling = "bimodal:1"});
  EXPECT_TRUE(settle_by_cut(prepare(data_of(sparse), 1, 1, Terms::kAsGiven).graph, tight));
}

TEST(Limits, InfluenceWalksNoDenseGraphThatDoesNotFit) {
  Region region{.graph = dense_glass(), .targets = 1};
  region.field_radius.assign(region.graph.size(), 0);
  region.graph.field[0] = 20;
  spinbound::Run tight({.max_memory = 1 << 20});
  spinbound::Run ample({.max_memory = 1 << 23});
  EXPECT_EQ(walk_influence_bound(region, 100, tight), 1);
  EXPECT_LT(walk_influence_bound(region, 100, ample), 1e-3);
}

TEST(Limits, AWalkThatIsCutShortHasWorkedOnItsWidestAnswers) {
  const Model model = generate({.graph = "cubic:16", .field = "gaussian:6", .seed = 1});
  spinbound::Run coarse({.eps = 1e-2, .method = Method::walk, .time_limit = 0});
  ASSERT_TRUE(solve_marginals(data_of(model), {}, coarse).reached);

  // The rounds start with small trees, as they do on a large graph.
  Tuning tuning;
  tuning.change<RoundTuning>().last_pilot_limit = 32;
  tuning.change<WalkTuning>().links_between_polls = 64;  // So that polls measure work.
  spinbound::Run fine({.eps = 1e-6, .method = Method::walk, .threads = 1, .time_limit = 0}, tuning);
  fine.stop_after_polls(150'000);
  double widest = 0;
  for (const Bounds& spin : solve_marginals(data_of(model), {}, fine).spins) {
    widest = std::max(widest, spin.upper - spin.lower);
  }
  EXPECT_LT(fine.work(), 3 * coarse.work());
  EXPECT_LT(widest / 2, 0.05);
}

}  // namespace
}  // namespace spinbound::testing
