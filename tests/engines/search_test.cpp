// The search promises nothing, so these tests give it models on which it has no excuse.
#include "engines/search/local_moves.hpp"
#include "engines/search/state_search.hpp"
#include "engines/search/tuning.hpp"
#include "model/problem.hpp"
#include "spinbound/generate.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

/// Lets a small model reach breeding, quotients and pooling within little work.
constexpr SearchTuning kBriefSearch{
    .first_passes = 8, .most_passes = 64, .generation_passes = 8, .migration_work = 2e4};

Problem search_problem(const Spec& spec) {
  return prepare(data_of(spec.model()), spec.beta, 1, Terms::kAsGiven);
}

Graph search_glass(int side) {
  return search_problem(
             lattice_spec({.width = side, .height = side, .field_sd = 0.1, .glass = true}))
      .graph;
}

State searched(const Graph& graph, double work, const Options& options,
               const SearchTuning& tuning = {}, std::uint64_t seed = 1) {
  Tuning all;
  all.change<SearchTuning>() = tuning;
  spinbound::Run run(options, all);
  StateSearch search(graph, seed, run);
  for (int call = 0; call < 4; ++call) EXPECT_GE(search.advance(work / 4), work / 4);
  return search.best();
}

void expect_local_optimum(const Graph& graph, const State& state) {
  ASSERT_EQ(state.size(), graph.size());
  for (const Spin v : graph.spins()) {
    double field = graph.field[v];
    for (const Arc arc : graph.arcs(v)) field += graph.coupling[arc] * state[graph.to[arc]];
    ASSERT_EQ(std::abs(state[v]), 1);
    ASSERT_GE(field * state[v], -1e-12 * graph.strength(v)) << "at spin " << v;
  }
}

TEST(Search, FindsTheOptimumOfSmallModelsWithAnyMemory) {
  for_each_model(11, 120, 12, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const Problem problem = search_problem(spec);
    double size = std::abs(problem.constant.value()) + 1e-300;
    for (const Spin v : problem.graph.spins()) size += problem.graph.strength(v);
    for (const std::size_t memory : {std::size_t{600}, std::size_t{1} << 20}) {
      const State state =
          searched(problem.graph, 5e5, {.threads = 1, .max_memory = memory}, kBriefSearch, rng());
      Sum weight = log_weight(problem.graph, state, 1);
      weight += problem.constant;
      EXPECT_TRUE(
          encloses(weight.bounds().widened(problem.slack + 1e-12 * size), truth.max_log_weight()))
          << memory << " bytes";
    }
  });
}

TEST(Search, MatchesEliminationOnALatticeGlass) {
  const Spec spec = lattice_spec({.width = 12, .height = 60, .field_sd = 0.1, .glass = true});
  const GroundState exact = ground_state(spec.model(), {.method = Method::eliminate});
  ASSERT_TRUE(exact.optimal);
  const Graph graph = search_problem(spec).graph;
  EXPECT_NEAR(log_weight(graph, searched(graph, 5e7, {}), 1).value(), exact.log_weight, 1e-9);
}

TEST(Search, DependsOnTheSeedButNotOnThreadsOrInstructionSet) {
  const Graph graph = search_glass(30);
  const SearchTuning tuning{.first_passes = 12, .generation_passes = 4, .migration_work = 2e5};
  const State expected = searched(graph, 2e6, {.threads = 1}, tuning);
  EXPECT_NE(searched(graph, 2e6, {.threads = 1}, tuning, 2), expected);
  for_each_instruction_set(
      [&] { EXPECT_EQ(searched(graph, 2e6, {.threads = 3}, tuning), expected); });
}

TEST(Search, GivesALocalOptimumOnAStoppedRun) {
  const Graph graph = search_glass(40);
  spinbound::Run run({});
  run.stop();
  StateSearch search(graph, 1, run);
  EXPECT_GT(search.advance(kInfinity), 0);
  expect_local_optimum(graph, search.best());
}

TEST(Search, NeverLosesGroundWhereverItIsStopped) {
  const Graph graph = search_glass(25);
  Tuning tuning;
  tuning.change<SearchTuning>() = kBriefSearch;
  for (int polls = 0; polls < 80; ++polls) {
    spinbound::Run run({.threads = 1, .max_memory = polls % 8 == 0 ? 600U : 1U << 24}, tuning);
    run.stop_after_polls(polls);
    StateSearch search(graph, 1, run);
    for (double last = -kInfinity; !run.stopped();) {
      search.advance(1e5);
      const double weight = log_weight(graph, search.best(), 1).value();
      ASSERT_GE(weight, last - 1e-9);
      last = weight;
    }
    expect_local_optimum(graph, search.best());
  }
}

// Sums of equal couplings cancel or not by the order in which they are rounded.
TEST(Search, KeepsToItsBudgetWhereCouplingsAlmostCancel) {
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    const Model model = generate({.graph = "square:20", .coupling = "bimodal:1", .seed = seed});
    const Graph graph = prepare(data_of(model), 0.6, 1, Terms::kAsGiven).graph;
    spinbound::Run run({.threads = 1, .time_limit = 0});
    run.stop_after_polls(5000);
    StateSearch search(graph, 0, run);
    EXPECT_LT(search.advance(1e7), 1.2e7) << "seed " << seed;
  }
}

/// A path along which one flip leads to the next, against the order of the spins. Given a `pull`,
/// a hub is joined to all of it, and must be looked at again after each flip.
Graph falling_dominoes(Spin size, double pull) {
  std::vector<double> fields(size + 1, 0);
  std::vector<Edge> edges;
  for (Spin v = 0; v + 1 < size; ++v) edges.push_back({v, v + 1, 1.0 + v});
  for (Spin v = 0; v < size; ++v) edges.push_back({v, size, pull});
  fields[size - 1] = 2.0 * size;
  double error = 0;
  return build_graph(fields, edges, 1, error);
}

TEST(Search, DescendsInWorkLinearInTheGraph) {
  for (const double pull : {0.0, 1e-3}) {
    const Graph graph = falling_dominoes(5000, pull);
    spinbound::Run run({});
    Meter meter(run);
    State state(graph.size(), -1);
    descend(graph, state, meter);
    EXPECT_LE(meter.work(), (pull == 0 ? 4 : kLongestDescent + 1) * Meter::visiting_work(graph));
    if (pull == 0) expect_local_optimum(graph, state);
  }
}

TEST(Search, CrossoverIsAsGoodAsEitherParent) {
  const Graph graph = search_glass(20);
  spinbound::Run run({});
  Meter meter(run);
  Rng rng(3);
  for (int trial = 0; trial < 20; ++trial) {
    std::array<State, 2> parents;
    for (State& parent : parents) {
      while (parent.size() < graph.size()) parent.push_back(rng() % 2 == 0 ? -1 : 1);
      descend(graph, parent, meter);
    }
    State child = parents[0];
    cross_over(graph, child, parents[1], meter);
    for (const State& parent : parents) EXPECT_TRUE(outweighs(graph, child, parent, meter));
  }
}

}  // namespace
}  // namespace spinbound::testing
