#include "query/query.hpp"
#include "spinbound/generate.hpp"
#include "support/each_model.hpp"
#include "support/methods.hpp"
#include "support/small_tuning.hpp"

namespace spinbound::testing {
namespace {

/// By the definition: pins every spin.
Real weight_of(Spec spec, const std::vector<std::int8_t>& state) {
  for (int v = 0; v < spec.size; ++v) spec.pins.push_back({v, static_cast<double>(state[v])});
  return Enumeration(spec).max_log_weight();
}

double size_of_terms(const Spec& spec) {
  double size = std::abs(spec.offset);
  for (const Spec::Field& field : spec.fields) size += std::abs(field.value);
  for (const Spec::Coupling& coupling : spec.couplings) size += std::abs(coupling.value);
  return size * std::abs(spec.beta) + 1e-300;
}

TEST(GroundState, IsOptimalWhenItSaysSoAndBoundedOtherwise) {
  int searched = 0;
  for_each_model(32, 1200, 12, [&](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const std::size_t memory = rng() % 2 == 0 ? 1 << 30 : 600;
    const std::vector<Method>& methods = ground_state_methods();
    const Options options{
        .beta = spec.beta,
        .method = rng() % 4 == 0 ? Method::automatic : methods[rng() % methods.size()],
        .threads = 1,
        .max_memory = memory,
        .search_seed = rng()};
    spinbound::Run run(options, rng() % 2 == 0 ? Tuning() : small_tuning(rng));
    if (rng() % 4 == 0) run.stop_after_polls(static_cast<std::int64_t>(rng() % 20));
    const GroundState result = solve_ground_state(data_of(spec.model()), {}, run);
    const Real weight = weight_of(spec, result.state);
    // It is the state's own weight, but for the rounding of sums of the largest terms.
    EXPECT_NEAR(result.log_weight, weight.to_double(), 1e-14 * size_of_terms(spec));
    EXPECT_TRUE(encloses(Interval{-kInfinity, result.upper}, truth.max_log_weight()));
    if (result.optimal) {
      EXPECT_LE((truth.max_log_weight() - weight).to_double(),
                1e-6 * (1 + std::abs(weight.to_double()) * 1e-3));
    }
    searched += result.method.find("search") != std::string::npos ? 1 : 0;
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
    const GroundState result = solve_ground_state(data_of(spec.model()), {}, run);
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

TEST(GroundState, ObeysASmallTermBesideHugeOnes) {
  for (const double sign : {1.0, -1.0}) {
    const Spec spec{.size = 4,
                    .fields = {{3, sign * 1e19}},
                    .couplings = {{0, 1, 1e20}, {1, 2, 1e20}, {0, 2, 1e20}}};
    for (const Method method : {Method::automatic, Method::eliminate, Method::search}) {
      const GroundState result = ground_state(spec.model(), {.method = method});
      EXPECT_EQ(result.state[3], sign);
      EXPECT_EQ(result.log_weight, 3.1e20);
      EXPECT_TRUE(result.optimal || method != Method::automatic);
    }
  }
}

TEST(GroundState, ProvesADenseGraphWithOneTinyCouplingByTryingEveryState) {
  Rng rng(34);
  Spec spec{.size = 14};
  for (int v = 0; v < spec.size; ++v) {
    for (int u = 0; u < v; ++u)
      spec.couplings.push_back({u, v, v == 1 ? 1e-9 : rng() % 2 * 2.0 - 1});
  }
  const GroundState result =
      ground_state(spec.model(), {.method = Method::search, .max_memory = 600});
  EXPECT_TRUE(result.optimal);
  EXPECT_NEAR(result.log_weight, Enumeration(spec).max_log_weight().to_double(), 1e-8);
}

TEST(GroundState, DoesNotWaitForACutThroughAHub) {
  Spec wheel{.size = 20'001};
  for (int v = 0; v < 20'000; ++v) {
    wheel.fields.push_back({v, (v % 3 - 1) * 0.5});
    wheel.couplings.insert(wheel.couplings.end(), {{v, (v + 1) % 20'000, 0.3}, {v, 20'000, 0.001}});
  }
  const GroundState result = ground_state(wheel.model());
  EXPECT_TRUE(result.optimal);
  EXPECT_EQ(result.method.find("min-cut"), std::string::npos);
}

TEST(GroundState, HasAGoodStateAfterItsFirstSteps) {
  const Model glass = generate({.graph = "square:16", .coupling = "bimodal:1", .seed = 1});
  const GroundState best = ground_state(glass);
  ASSERT_TRUE(best.optimal);
  std::atomic<bool> cancel = false;
  int searches = 0;
  const auto stop_soon = [&](std::string_view line) {
    searches += line.starts_with("search") ? 1 : 0;
    cancel = searches >= 3;
  };
  const GroundState early =
      ground_state(glass, {.method = Method::search, .cancel = &cancel, .on_trace = stop_soon});
  EXPECT_GE(early.log_weight, 0.97 * best.log_weight);
  EXPECT_GE(early.upper, best.log_weight);
}

TEST(GroundState, WithNoTimeLimitAStaleSearchEnds) {
  const Model glass = generate({.graph = "cubic:6", .coupling = "gaussian:1", .seed = 1});
  Tuning tuning;
  tuning.change<SearchStepTuning>().stale_work = 1e7;
  spinbound::Run run({.time_limit = 0, .max_memory = 1 << 20}, tuning);
  const GroundState result = solve_ground_state(data_of(glass), {}, run);
  EXPECT_FALSE(result.optimal || run.stopped());
  EXPECT_GT(result.upper, result.log_weight);
}

TEST(GroundState, SaysThatSubnormalTermsAreTooSmall) {
  const Spec spec{.size = 3,
                  .fields = {{0, 1e-321}},
                  .couplings = {{0, 1, 1e-320}, {1, 2, -1e-320}, {0, 2, 1e-320}}};
  const GroundState found = ground_state(spec.model());
  EXPECT_FALSE(found.optimal);
  EXPECT_NE(found.advice.find("too small"), std::string::npos) << found.advice;
}

}  // namespace
}  // namespace spinbound::testing
