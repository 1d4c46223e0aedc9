#include "engines/eliminate/backward.hpp"
#include "engines/eliminate/planner.hpp"
#include "model/problem.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

/// A random order makes wide tables, with every pattern of missing spins.
void expect_exact_in_a_random_order(const Spec& spec, const Enumeration& truth, Rng& rng) {
  const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
  Plan plan;
  for (const Spin v : problem.graph.spins()) plan.order.push_back(v);
  std::shuffle(plan.order.begin(), plan.order.end(), rng);
  ASSERT_TRUE(plan.build(problem.graph, kMaxWidth));

  for_each_instruction_set([&] {
    spinbound::Run run({});
    Conditionals conditionals;
    const std::optional<Sum> log_z = Eliminator(run, 2).log_z(problem.graph, plan, &conditionals);
    EXPECT_TRUE(encloses(problem.model_log_z(log_z.value().bounds()), truth.log_z()));
    const auto exact = backward_marginals(problem.graph, plan, conditionals, {}, run);
    for (int v = 0; v < spec.size; ++v) {
      if (problem.index_of(v) == kNoSpin) continue;
      const Interval plus = exact.value().plus_of(problem.index_of(v));
      EXPECT_TRUE(encloses(problem.model_probability(plus), truth.plus(v)));
    }
  });
}

TEST(Eliminate, MatchesEnumerationOnEveryInstructionSet) {
  for_each_model(6, 900, 14, expect_exact_in_a_random_order);
}

TEST(Eliminate, MatchesEnumerationOnTablesOfManyBlocks) {
  Rng rng(7);
  for (const double scale : {0.3, 100.0}) {
    Spec spec{.size = 16};
    std::normal_distribution<double> normal(0, scale);
    for (int v = 0; v < spec.size; ++v) {
      spec.fields.push_back({v, normal(rng)});
      for (int u = 0; u < v; ++u) spec.couplings.push_back({u, v, normal(rng)});
    }
    expect_exact_in_a_random_order(spec, Enumeration(spec), rng);
  }
}

TEST(Eliminate, LogKernelIsAsAccurateAsAssumed) {
  Rng rng(8);
  constexpr std::size_t kSize = 4096;
  std::vector<double> table(2 * kSize + kTablePadding);
  for (std::size_t i = 0; i < kSize; ++i) {
    const double scale = std::array{1e-9, 1.0, 5.0, 80.0}[i % 4];
    table[i + rng() % 2 * kSize] = -std::uniform_real_distribution(0.0, scale)(rng);
  }
  const std::array factors{Factor{table.data(), kSize - 1}};
  for_each_instruction_set([&] {
    std::vector<double> sum(kSize + kTablePadding);
    std::vector<double> share(kSize + kTablePadding);
    sum_bucket({factors, Domain::kLog, sum.data(), share.data()}, 0, kSize);
    for (std::size_t i = 0; i < kSize; ++i) {
      const Real plus = Real(table[kSize + i]).exp();
      const Real total = Real(table[i]).exp() + plus;
      // With a factor of four to spare.
      ASSERT_TRUE(encloses(Interval::around(sum[i], kKernelFunctionError / 4), total.log()));
      ASSERT_TRUE(encloses(Interval::around(share[i], kKernelFunctionError / 4), plus / total));
    }
  });
}

TEST(Planner, FindsWidthTwentyOnAShuffledGrid) {
  Spec spec = lattice_spec({.width = 20, .height = 20, .field_sd = 1});
  for (auto& [u, v, coupling] : spec.couplings) {
    u = (u * 37 + 210) % 400;
    v = (v * 37 + 210) % 400;
  }
  const Problem problem = prepare(data_of(spec.model()), 1, 1);
  spinbound::Run run({});
  Planner planner(run);
  const Plan* plan = planner.find(problem.graph, {.bytes = 2e9});
  ASSERT_NE(plan, nullptr);
  EXPECT_EQ(plan->width, 20);
  EXPECT_EQ(planner.find(problem.graph, {.bytes = 1e6}), nullptr);
}

}  // namespace
}  // namespace spinbound::testing
