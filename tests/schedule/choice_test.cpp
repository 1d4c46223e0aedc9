// What `auto` chooses on ordinary models. Everything is judged by counted work, not by the clock.
#include <gmock/gmock.h>

#include "query/query.hpp"
#include "spinbound/error.hpp"
#include "spinbound/generate.hpp"
#include "spinbound/theory.hpp"
#include "support/enumeration.hpp"
#include "support/small_tuning.hpp"

namespace spinbound::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

/// A ring, and a hub that is joined weakly to all of it.
Model wheel(int size) {
  Spec spec{.size = size + 1};
  for (int v = 0; v < size; ++v) {
    spec.fields.push_back({v, (v % 3 - 1) * 0.5});
    spec.couplings.push_back({v, (v + 1) % size, 0.3});
    spec.couplings.push_back({v, size, 0.001});
  }
  return spec.model();
}

/// Joins each of the first `left` spins to all spins from `right` on.
Model dense(int size, int left, int right) {
  Rng rng(1);
  std::normal_distribution<double> normal(0, 0.4);
  Spec spec{.size = size};
  for (int u = 0; u < size; ++u) {
    spec.fields.push_back({u, normal(rng)});
    for (int v = std::max(u + 1, right); v < size && u < left; ++v) {
      spec.couplings.push_back({u, v, normal(rng)});
    }
  }
  return spec.model();
}

LogZ log_z_in(spinbound::Run& run, const Model& model) {
  return solve_log_z(prepare(data_of(model), 1, 1), run);
}

/// Of ln Z, of all marginals, and of a few samples.
std::array<double, 3> work_of(const Model& model, Method method) {
  const Options options{.method = method, .time_limit = 0};
  spinbound::Run first(options);
  spinbound::Run second(options);
  spinbound::Run third(options);
  EXPECT_TRUE(log_z_in(first, model).reached);
  EXPECT_TRUE(solve_marginals(data_of(model), {}, second).reached);
  EXPECT_TRUE(solve_sample(
                  data_of(model), {20, 1}, [](auto) {}, third)
                  .reached);
  return {first.work(), second.work(), third.work()};
}

void expect_auto_keeps_up(const Model& model, Method best) {
  const std::array<double, 3> alone = work_of(model, best);
  const std::array<double, 3> automatic = work_of(model, Method::automatic);
  for (int i = 0; i < 3; ++i) EXPECT_LT(automatic[i], 2 * alone[i] + 5e7) << "quantity " << i;
}

TEST(Choice, EliminatesAWheel) { expect_auto_keeps_up(wheel(20'000), Method::eliminate); }

TEST(Choice, EliminatesADenseBipartiteGraph) {
  expect_auto_keeps_up(dense(38, 19, 19), Method::eliminate);
  EXPECT_THAT(check(dense(38, 19, 19)).recommendation, Not(HasSubstr("Out of reach")));
}

TEST(Choice, EliminatesALongStripWithWeakFields) {
  expect_auto_keeps_up(generate({"square:8x2000", "1", "gaussian:0.5"}), Method::eliminate);
}

TEST(Choice, WalksWhereEliminationIsPossibleButSlow) {
  expect_auto_keeps_up(generate({"square:20x300", "1", "gaussian:8"}), Method::walk);
}

TEST(Choice, TurnsToMiniBucketsOnADenseGraph) {
  const Model model = dense(24, 24, 0);
  const Options small{.threads = 1, .time_limit = 0, .max_memory = 1 << 20};
  Options alone = small;
  alone.method = Method::mini_buckets;
  const LogZ best = log_z(model, alone);
  EXPECT_THAT(best.advice, HasSubstr("best bounds that the method can give"));
  spinbound::Run run(small);
  run.stop_after_polls(5000);
  EXPECT_LT(half_width(log_z_in(run, model)), 2 * half_width(best));
}

TEST(Choice, ASmallerEpsLosesNothing) {
  const Model model = generate({.graph = "square:60x60", .field = "gaussian:3.5", .seed = 1});
  int steps = 0;
  const LogZ usual = log_z(model, {.on_trace = [&](auto) { ++steps; }});
  ASSERT_TRUE(usual.reached);
  for (const double eps : {1e-6, 1e-12, 1e-300}) {
    // It may also look for a plan of elimination.
    int left = steps + 2;
    std::atomic<bool> cancel = false;
    const LogZ finer = log_z(
        model, {.eps = eps, .cancel = &cancel, .on_trace = [&](auto) { cancel = --left <= 0; }});
    EXPECT_LE(half_width(finer), 1e-3) << eps;
    EXPECT_THAT(finer.advice, Not(HasSubstr("rounding")));
  }
}

TEST(Choice, DoesLittleAfterAStop) {
  const Model model = wheel(30'000);
  for (const Method method : {Method::automatic, Method::walk, Method::cutset}) {
    spinbound::Run run({.method = method, .threads = 1, .time_limit = 0, .max_memory = 1 << 20});
    run.stop_after_polls(40);
    EXPECT_FALSE(solve_marginals(data_of(model), {.edges = true}, run).reached);
    // One look at the hub for each pair would be 2e9.
    EXPECT_LT(run.work(), 2e8);
  }
}

TEST(Choice, SamplesUnderAConfidenceWhereNothingElseCanFinish) {
  const Model model = dense(30, 30, 0);
  const Options options{
      .eps = 0.02, .beta = 0.1, .max_memory = 1 << 16, .confidence = {{0.999, 1}}};
  const Marginals result = marginals(model, options);
  EXPECT_TRUE(result.reached && result.confidence);
  EXPECT_THAT(result.method, HasSubstr("glauber"));
}

TEST(Choice, BoundsFromSamplesHoldOnEveryPath) {
  Rng rng(12);
  std::array<int, 2> sampled{};
  for (int i = 0; i < std::max(scaled(30), 12); ++i) {
    const Spec spec = lattice_spec({.width = 3,
                                    .height = 4,
                                    .field_sd = 1.2,
                                    .coupling = 0.4,
                                    .glass = true,
                                    .periodic = true},
                                   i);
    Tuning tuning = small_tuning(rng);
    tuning.change<TableTuning>().planning_per_arc = tuning.change<SliceTuning>().planning_per_arc =
        1e12;
    tuning.change<SweepStepTuning>().planning_passes = 1e12;
    tuning.change<WalkTuning>().node_work = 100'000;
    bool flips = false;
    const auto note = [&](std::string_view line) { flips |= line.find("taking up") != line.npos; };
    spinbound::Run run({.eps = 0.03, .threads = 1, .confidence = {{1 - 1e-6, i}}, .on_trace = note},
                       tuning);
    const Marginals result = solve_marginals(data_of(spec.model()), {.edges = i % 4 == 0}, run);
    ASSERT_TRUE(result.reached);
    const Enumeration truth(spec);
    for (const SpinMarginal& p : result.spins) ASSERT_TRUE(encloses(p, truth.plus(p.spin)));
    for (const PairMean& p : result.pairs) ASSERT_TRUE(encloses(p, truth.pair(p.u, p.v)));
    sampled[flips ? 1 : 0] += result.confidence ? 1 : 0;
  }
  EXPECT_GT(sampled[0] + sampled[1], 3);
}

TEST(Choice, RefusesAMethodOnlyForWhatItCannotGive) {
  const Model model = generate({"cubic:3", "1", "gaussian:100"});
  EXPECT_TRUE(log_z(model, {.method = Method::mini_buckets}).reached);
  EXPECT_THROW(sample(model, {.method = Method::cutset}, {}, [](auto) {}), InputError);
  EXPECT_THROW(ground_state(model, {.method = Method::weitz}), InputError);
}

TEST(Advice, NamesALimitOnlyWhereItCouldHelp) {
  const auto advice = [](const Model& model, const Options& options, std::int64_t polls = -1) {
    Tuning tuning;
    tuning.change<SchedulerTuning>().work_to_judge = 1e7;
    tuning.change<SchedulerTuning>().work_to_judge_per_arc = 0;
    spinbound::Run run(options, tuning);
    run.stop_after_polls(polls);
    return log_z_in(run, model).advice;
  };
  const Model small = generate({"square:16x16"});
  const Model large = generate({"cubic:12", "bimodal:1"});
  const Options tight{.method = Method::eliminate, .max_memory = 1 << 10};
  EXPECT_THAT(advice(small, tight), HasSubstr("raise the limit to"));
  EXPECT_THAT(advice(large, tight), Not(HasSubstr("raise")));
  EXPECT_THAT(advice(small, {}, 0), HasSubstr("raise it"));
  EXPECT_THAT(advice(large, {.threads = 1}, 4000), HasSubstr("out of reach"));
  EXPECT_THAT(advice(large, {.eps = 1e-300}, 0), HasSubstr("no limit would reach"));
  EXPECT_THAT(advice(small, {.eps = 1e-300}), HasSubstr("rounding error"));
}

TEST(Choice, DistrustsTheHeavyTailOfAWalkInThreeDimensions) {
  const auto method_for = [](const Recipe& recipe) {
    return sample(generate(recipe), {}, {.seed = 1}, [](std::span<const std::int8_t>) {}).method;
  };
  // Some draws by `walk` take minutes there, though its pilot is quicker than the chain's.
  EXPECT_THAT(method_for({"cubic:20", "1", "gaussian:6", false, 4}), Not(HasSubstr("walk")));
  EXPECT_THAT(method_for({"cubic:20", "1", "gaussian:8", false, 4}), HasSubstr("walk"));
}

}  // namespace
}  // namespace spinbound::testing
