// Method `slices`, against enumeration, elimination and closed forms.
#include <gmock/gmock.h>

#include "engines/eliminate/annealed_order.hpp"
#include "engines/eliminate/planner.hpp"
#include "query/query.hpp"
#include "spinbound/generate.hpp"
#include "support/each_model.hpp"
#include "support/small_tuning.hpp"
#include "support/statistics.hpp"

namespace spinbound::testing {
namespace {

/// Every spin below `left` is joined to every later spin, or else only to those from `left` on.
Spec dense_spec(Rng& rng, int size, int left, bool bipartite, double coupling_sd) {
  std::normal_distribution<double> normal;
  Spec spec{.size = size};
  for (int v = 0; v < size; ++v) {
    spec.fields.push_back({v, normal(rng)});
    for (int u = 0; u < std::min(v, left) && (v >= left || !bipartite); ++u) {
      spec.couplings.push_back({u, v, coupling_sd * normal(rng)});
    }
  }
  return spec;
}

TEST(Slices, AreSharpWithEverySolverAndSizeOfTerms) {
  for_each_model(41, 450, 11, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    if (std::abs(truth.log_z().to_double()) > 1e5) return;
    const Options options{.eps = 1e-5, .beta = spec.beta, .method = Method::slices, .threads = 1};
    const Tuning tuning = small_tuning(rng);
    spinbound::Run run(options, tuning);
    const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
    const LogZ z = solve_log_z(problem, run);
    EXPECT_TRUE(encloses(z, truth.log_z()));
    double strongest = 0;
    for (const Spin v : problem.graph.spins())
      strongest = std::max(strongest, problem.graph.strength(v));
    EXPECT_TRUE(z.reached || strongest + 1e12 * problem.slack > 1e5);

    MarginalQuery query;
    for (int u = 0; u < spec.size; ++u) {
      for (int v = 0; v < u; ++v) query.pairs.emplace_back(std::to_string(u), std::to_string(v));
    }
    spinbound::Run again(options, tuning);
    const Marginals found = solve_marginals(data_of(spec.model()), query, again);
    EXPECT_TRUE(found.reached || strongest + 1e12 * problem.slack > 1e5);
    for (const SpinMarginal& p : found.spins) ASSERT_TRUE(encloses(p, truth.plus(p.spin)));
    for (const PairMean& p : found.pairs) ASSERT_TRUE(encloses(p, truth.pair(p.u, p.v)));
  });
}

TEST(Slices, AgreeWithEliminationAtFullSize) {
  Rng rng(42);
  for (const double coupling_sd : {0.2, 300.0}) {
    for (const Spec& spec :
         {dense_spec(rng, 22, 22, false, coupling_sd), dense_spec(rng, 90, 14, true, coupling_sd),
          dense_spec(rng, 40, 13, false, coupling_sd)}) {
      const Model model = spec.model();
      const Options exact{.eps = 1e-6, .method = Method::eliminate};
      const Options sliced{.eps = 1e-6, .method = Method::slices};
      const LogZ z = log_z(model, sliced);
      EXPECT_TRUE(z.reached);
      EXPECT_NEAR(z.estimate, log_z(model, exact).estimate, 2e-6);
      const Marginals found = marginals(model, sliced, {.edges = true});
      const Marginals truth = marginals(model, exact, {.edges = true});
      EXPECT_TRUE(found.reached);
      for (std::size_t i = 0; i < truth.pairs.size(); ++i) {
        ASSERT_NEAR(found.pairs[i].estimate, truth.pairs[i].estimate, 4e-6);
      }
      const GroundState best = ground_state(model, sliced);
      EXPECT_TRUE(best.optimal);
      EXPECT_EQ(best.state, ground_state(model, exact).state);
    }
  }
}

/// Curie and Weiss's model: the weight depends only on the number of spins that are +1.
Real curie_weiss_log_z(int size, double coupling, double field) {
  Real z;
  Real ways(1);
  for (int plus = 0; plus <= size; ++plus) {
    const int m = 2 * plus - size;
    z += ways * (Real(coupling) * Real((m * m - size) / 2.0) + Real(field) * Real(m)).exp();
    ways = ways * Real(size - plus) / Real(plus + 1);
  }
  return z.log();
}

Model curie_weiss(int size, double coupling, double field) {
  Spec spec{.size = size};
  for (int v = 0; v < size; ++v) {
    spec.fields.push_back({v, field});
    for (int u = 0; u < v; ++u) spec.couplings.push_back({u, v, coupling});
  }
  return spec.model();
}

TEST(Slices, SolveACompleteGraphThatNoTableHolds) {
  for (const double coupling : {0.04, -0.5}) {
    const LogZ z = log_z(curie_weiss(29, coupling, 0.1), {.eps = 1e-8, .max_memory = 1 << 24});
    EXPECT_TRUE(z.reached);
    EXPECT_THAT(z.method, ::testing::HasSubstr("slices"));
    EXPECT_TRUE(encloses(z, curie_weiss_log_z(29, coupling, 0.1)));
  }
}

TEST(Slices, GiveBoundsWhenCutShort) {
  const Model model = curie_weiss(60, 0.05, 0.1);
  spinbound::Run run({.method = Method::slices, .threads = 1});
  run.stop_after_polls(40);
  const LogZ z = solve_log_z(prepare(data_of(model), 1, 1), run);
  const Real truth = curie_weiss_log_z(60, 0.05, 0.1);
  EXPECT_FALSE(z.reached);
  EXPECT_TRUE(encloses(z, truth));
  // The most promising slices come first.
  EXPECT_GT(z.lower, truth.to_double() - 1);
}

TEST(Slices, GiveTheSameBitsOnAnyNumberOfThreads) {
  Rng rng(43);
  const Model model = dense_spec(rng, 26, 26, false, 0.2).model();
  const auto lower_ends = [&](int threads) {
    std::vector<double> ends;
    for (const SpinMarginal& p :
         marginals(model, {.method = Method::slices, .threads = threads}).spins) {
      ends.push_back(p.lower);
    }
    return ends;
  };
  EXPECT_EQ(lower_ends(1), lower_ends(3));
}

TEST(Slices, SampleExactlyWithEverySolver) {
  Rng rng(44);
  for (int trial = 0; trial < 12; ++trial) {
    Spec spec = dense_spec(rng, 8, trial % 2 == 0 ? 8 : 4, trial % 4 == 1, 0.4);
    // A frustrated triangle that takes the solvers to logarithms.
    for (int v = 0; v < 3 && trial % 3 == 0; ++v) spec.couplings.push_back({v, (v + 1) % 3, -400});
    spinbound::Run run({.method = Method::slices, .time_limit = 0}, small_tuning(rng));
    std::vector<double> counts(256);
    const auto samples = static_cast<std::uint64_t>(scaled(20'000));
    const auto count = [&](auto state) { ++counts[index_of(state)]; };
    EXPECT_EQ(solve_sample(data_of(spec.model()), {samples, 1}, count, run).count, samples);
    EXPECT_LT(chi_square_sigmas(counts, Enumeration(spec)), 5) << trial;
  }
}

TEST(Slices, SolveASparseGlassInLittleMemory) {
  const Model model = generate({.graph = "regular:100:3", .coupling = "gaussian:2", .seed = 1});
  const LogZ z = log_z(model, {.eps = 1e-9, .method = Method::slices, .max_memory = 1 << 16});
  EXPECT_TRUE(z.reached);
  EXPECT_NEAR(z.estimate, log_z(model, {.method = Method::eliminate}).estimate, 1e-9);
}

TEST(AnnealedOrder, BeatsMinimumFillOnARandomGraph) {
  const Graph graph = prepare(data_of(generate({.graph = "regular:150:3", .seed = 1})), 1, 1).graph;
  spinbound::Run run({});
  Planner planner(run);
  Plan plan = *planner.find(graph, {.bytes = kInfinity});
  const double before = plan.work;
  anneal_order(graph, {3000, 1, 1}, plan.order, run);
  ASSERT_TRUE(std::ranges::is_permutation(plan.order, planner.find(graph, {kInfinity})->order));
  ASSERT_TRUE(plan.build(graph, kMaxWidth));
  EXPECT_LT(plan.work, before / 2);
}

}  // namespace
}  // namespace spinbound::testing
