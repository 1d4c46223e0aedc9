// The bounds for weak fields. Small models are narrow, so these tests ask for
// tiny widths, or allow almost no memory.
#include <numeric>

#include "engines/eliminate/mean_cutset.hpp"
#include "engines/eliminate/mini_buckets.hpp"
#include "methods/cutset/mixture.hpp"
#include "model/problem.hpp"
#include "query/query.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

TEST(AnyStrength, BothBoundsHoldAtEveryStep) {
  for_each_model(30, 900, 12, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
    const Graph& graph = problem.graph;
    spinbound::Run run({.threads = 1});
    const int width = 1 + static_cast<int>(rng() % 3);
    const Relaxation relaxation = relax(graph, width, run);
    MeanCutset lower(graph, relaxation, run);
    MiniBuckets upper(graph, relaxation, std::vector<float>(graph.size(), 0.5F), run);
    ASSERT_LE(std::max(lower.plan().width, upper.plan().width), width);
    std::vector<double> means(graph.size());
    for (int step = 0; step < 6; ++step) {
      const Interval bounds{lower.bound(means, true), upper.bound(1, true)};
      ASSERT_TRUE(encloses(problem.model_log_z(bounds), truth.log_z()));
    }
    const Interval above_best{-kInfinity, upper.bound(0, false)};
    ASSERT_TRUE(encloses(problem.model_log_z(above_best), truth.max_log_weight()));
  });
}

TEST(AnyStrength, NarrowsAWeakGridThatWalksCannot) {
  const Model grid =
      lattice_spec({.width = 16, .height = 30, .field_sd = 0.5, .glass = true}).model();
  const LogZ exact = log_z(grid);
  // Too little memory to eliminate it whole. The run is ended by count, not by the clock.
  spinbound::Run run({.threads = 1, .time_limit = 0, .max_memory = 400'000});
  run.stop_after_polls(30'000);
  const LogZ bounded = solve_log_z(prepare(data_of(grid), 1, 1), run);
  EXPECT_NE(bounded.method.find("mini-buckets"), std::string::npos);
  EXPECT_TRUE(encloses(bounded, Real(exact.estimate)));
  EXPECT_LT(half_width(bounded), 20);
}

TEST(AnyStrength, PinnedAnswersHoldBeforeAnySample) {
  for_each_model(31, 600, 11, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
    const Buffer<Spin> model_spin = problem.model_spins();
    std::vector<Question> questions;
    for (const Spin v : problem.graph.spins()) {
      questions.push_back({v});
      if (v > 0) questions.push_back({v, static_cast<Spin>(rng() % v)});
    }
    if (questions.empty()) return;
    spinbound::Run run({.threads = 1, .max_memory = std::size_t{1} << (9 + rng() % 5)});
    std::vector<std::uint32_t> all(questions.size());
    std::iota(all.begin(), all.end(), 0);
    const Mixture mixture =
        split_by_cutset(problem.graph, questions, all, {22, 8e6, 1e8}, 1e-2, run).value();
    for (std::size_t i = 0; i < questions.size(); ++i) {
      const auto u = static_cast<int>(model_spin[questions[i].u]);
      const Real wanted = !questions[i].is_pair()
                              ? truth.plus(u)
                              : (truth.pair(u, model_spin[questions[i].v]) + Real(1)) / Real(2);
      ASSERT_TRUE(encloses(problem.model_probability(mixture.answer(i, kAnyProbability)), wanted));
    }
  });
}

}  // namespace
}  // namespace spinbound::testing
