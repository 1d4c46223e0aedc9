// The engines for weak fields and for best states. Small models are narrow, so these tests ask for
// tiny widths, or allow almost no memory.
#include "eliminate/mean_cutset.hpp"
#include "eliminate/mini_buckets.hpp"
#include "model/problem.hpp"
#include "solve/pinned_answers.hpp"
#include "solve/solve.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

TEST(AnyStrength, BothBoundsHoldAtEveryStep) {
  for_each_model(30, 900, 12, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
    const Graph& graph = problem.graph;
    const int width = 1 + static_cast<int>(rng() % 3);
    const Narrowing narrowing =
        rng() % 2 == 0 ? narrow_by_edges(graph, width) : narrow_at_random(graph, width, rng());
    spinbound::Run run({.threads = 1});
    MeanCutset lower(graph, narrowing, run);
    MiniBuckets upper(graph, narrowing, std::vector<float>(graph.size(), 0.5F), run);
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
    const Mixture mixture = solve_pinned(problem.graph, questions, 1e-2, run).value();
    for (std::size_t i = 0; i < questions.size(); ++i) {
      const auto u = static_cast<int>(model_spin[questions[i].u]);
      const Real wanted = !questions[i].is_pair()
                              ? truth.plus(u)
                              : (truth.pair(u, model_spin[questions[i].v]) + Real(1)) / Real(2);
      ASSERT_TRUE(encloses(problem.model_probability(mixture.answer(i, kAnyProbability)), wanted));
    }
  });
}

/// By the definition: pins every spin.
Real weight_of(Spec spec, const std::vector<std::int8_t>& state) {
  for (int v = 0; v < spec.size; ++v) spec.pins.push_back({v, static_cast<double>(state[v])});
  return Enumeration(spec).max_log_weight();
}

TEST(GroundState, IsOptimalWhenItSaysSoAndBoundedOtherwise) {
  int searched = 0;
  for_each_model(32, 1200, 12, [&](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const std::size_t memory = rng() % 2 == 0 ? 1 << 30 : 600;
    const GroundState result =
        ground_state(spec.model(), {.beta = spec.beta, .threads = 1, .max_memory = memory});
    const Real weight = weight_of(spec, result.state);
    EXPECT_TRUE(encloses(Interval{-kInfinity, result.upper}, truth.max_log_weight()));
    if (result.optimal) {
      EXPECT_LE((truth.max_log_weight() - weight).to_double(),
                1e-6 * (1 + std::abs(weight.to_double()) * 1e-3));
    }
    searched += result.method.ends_with("search") ? 1 : 0;
  });
  EXPECT_GE(searched, scaled(1200) / 100);
}

TEST(GroundState, IsExactOnModerateModels) {
  Rng rng(33);
  for (int i = 0; i < scaled(300); ++i) {
    const Spec spec = random_spec(rng, 10, Sizes::kModerate);
    const GroundState result = ground_state(spec.model(), {.beta = spec.beta});
    ASSERT_TRUE(result.optimal) << spec.text();
    ASSERT_NEAR(result.log_weight, Enumeration(spec).max_log_weight().to_double(), 1e-12)
        << spec.text();
    ASSERT_NEAR(result.log_weight, weight_of(spec, result.state).to_double(), 1e-12) << spec.text();
  }
}

TEST(GroundState, AStoppedSearchClaimsNothingAndReportsItsOwnWeight) {
  Spec spec = lattice_spec(
      {.width = 3, .height = 3, .field_sd = 0, .coupling = 1e-9, .glass = true, .periodic = true});
  for (const double pendant : {0.0, -1e6}) {
    spec.size = 11;
    spec.fields.push_back({10, 1});
    spec.couplings.push_back({0, 9, pendant});
    spinbound::Run run({.max_memory = 100});
    run.stop_after_polls(0);
    const GroundState result = solve_ground_state(data_of(spec.model()), run);
    EXPECT_FALSE(result.optimal);
    EXPECT_NEAR(result.log_weight, weight_of(spec, result.state).to_double(), 1e-9);
  }
}

/// Long enough for several rounds of blocks.
TEST(GroundState, CutAgreesWithEliminationOnAStripWithFlippedSpins) {
  for (const double deviation : {0.3, 2.0}) {
    Spec strip = lattice_spec({.width = 5, .height = 30'000, .field_sd = deviation});
    const double best = ground_state(strip.model(), {.method = Method::eliminate}).log_weight;
    for (int pass = 0; pass < 2; ++pass) {
      const GroundState cut = ground_state(strip.model());
      EXPECT_EQ(cut.method, "min-cut");
      EXPECT_TRUE(cut.optimal);
      EXPECT_NEAR(cut.log_weight, best, 1e-7);
      const auto flip = [](int v) { return v % 7 < 3 ? -1 : 1; };
      for (auto& [v, h] : strip.fields) h *= flip(v);
      for (auto& [u, v, j] : strip.couplings) j *= flip(u) * flip(v);
    }
  }
}

}  // namespace
}  // namespace spinbound::testing
