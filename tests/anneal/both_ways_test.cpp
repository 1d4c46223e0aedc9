// Bounds from annealing keep their confidence.
#include <gmock/gmock.h>

#include "base/numeric/confidence.hpp"
#include "engines/anneal/landscape.hpp"
#include "query/query.hpp"
#include "spinbound/generate.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

/// The share of some games in which the bound ever passes the true mean, which is 1.
template <class DrawLog>
double share_of_misses(double risk, const DrawLog& draw_log) {
  const int games = scaled(400);
  double misses = 0;
  for (int game = 0; game < games; ++game) {
    std::vector<double> logs;
    bool has_missed = false;
    for (const std::size_t count : {4, 16, 64}) {
      while (logs.size() < count) logs.push_back(draw_log());
      has_missed |= least_log_mean(logs, 0, 1e-3, risk) > 0;
    }
    misses += has_missed ? 1 : 0;
  }
  return misses / games;
}

TEST(Betting, KeepsItsRiskOnSkewedNumbersWheneverOneStops) {
  Rng rng(1);
  std::normal_distribution<> normal;
  for (const double sd : {0.3, 1.0, 3.0})
    EXPECT_LE(share_of_misses(0.2, [&] { return sd * normal(rng) - sd * sd / 2; }), 0.2);
  // The worst case for a bet: all or nothing.
  EXPECT_LE(share_of_misses(0.2, [&] { return rng() % 5 == 0 ? std::log(5) : -700; }), 0.2);
}

TEST(Betting, IsSharpOnEqualNumbersAndCapsWhatADistanceCouldHide) {
  std::vector<double> logs(1000, 3);
  // Any bound must allow for a zero that so many draws would miss with that chance.
  EXPECT_LT(least_log_mean(logs, 0, 1e-3, 1e-3), 3 + std::log(1e-3) / 1000);
  EXPECT_GT(least_log_mean(logs, 0, 1e-3, 1e-3), 2.99);
  logs.back() = 1e6;
  EXPECT_LT(least_log_mean(logs, 1e-4, 1e-3, 1e-3), 3);
  EXPECT_EQ(least_log_mean({}, 0, 1e-3, 1e-3), -kInfinity);
}

TEST(Betting, LosesNoMoreToItsCapThanItIsAllowed) {
  EXPECT_GT(least_log_mean(std::vector<double>(40'000, 0), 4e-6, 1e-4, 0.01), -3e-4);
}

LogZ from_both_ways(const Spec& spec, double eps, Confidence confidence) {
  return log_z(spec.model(), {.eps = eps,
                              .beta = spec.beta,
                              .method = Method::anneal,
                              .threads = 1,
                              .confidence = confidence});
}

TEST(BothWays, ThousandsOfSmallRunsKeepTheirLevel) {
  constexpr double kRisk = 0.5;
  double runs = 0;
  double misses = 0;
  Rng rng(2);
  for (int i = 0; i < scaled(40); ++i) {
    const Spec spec = lattice_spec({.width = 3,
                                    .height = 3,
                                    .field_sd = 0.3 * (i % 5),
                                    .coupling = 0.3 + 0.4 * (i % 4),
                                    .glass = i % 3 == 0},
                                   i);
    const Real truth = Enumeration(spec).log_z();
    for (int repeat = 0; repeat < 50; ++repeat, ++runs) {
      const LogZ z = from_both_ways(spec, 0.3, {1 - kRisk, rng()});
      ASSERT_TRUE(z.reached && z.confidence) << spec.text();
      misses += truth.is_between(z.lower, z.upper) ? 0 : 1;
    }
  }
  // A bet uses far less than the risk that it is given, so the level itself would be a weak test.
  EXPECT_LE(misses, kRisk / 6 * runs);
}

/// Misses are too rare to count at a high level. But errors are nearly normal, so a risk of 1e-9
/// needs intervals of 6.1 deviations.
TEST(BothWays, IntervalsAreAsWideAsAHighLevelNeeds) {
  const Spec spec = lattice_spec({.width = 4, .height = 4, .field_sd = 1, .glass = true});
  const double truth = Enumeration(spec).log_z().to_double();
  constexpr int kRuns = 20;
  double squares = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    const LogZ z = from_both_ways(spec, 0.15, {1 - 1e-9, seed});
    squares += std::pow(((z.lower + z.upper) / 2 - truth) / half_width(z), 2);
  }
  EXPECT_GT(std::sqrt(kRuns / squares), 6.1);
}

TEST(BothWays, EnclosesLogZOfAnyModelWhereverItIsStopped) {
  for_each_model(3, 90, 10, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    spinbound::Run run(
        {.eps = 0.2, .method = Method::anneal, .confidence = Confidence{1 - 1e-6, rng()}});
    run.stop_after_polls(static_cast<std::int64_t>(rng() % 150));
    EXPECT_TRUE(
        encloses(solve_log_z(prepare(data_of(spec.model()), spec.beta, 1), run), truth.log_z()));
  });
}

/// With couplings this strong, the coarse terms alone would miss ln Z by more than the width.
TEST(BothWays, WeighsWhatRoundingTookFromTheTerms) {
  const Model model = generate({"regular:4:3", "400.0156", "0"});
  const Graph graph = prepare(data_of(model), 1, 1).graph;
  const spinbound::Run run({});
  const Landscape landscape(graph, kHarmlessRoughness / 4, run);
  const double residual = log_weights(graph, landscape.residual, Buffer<Lanes>(4, 0))[0];
  ASSERT_GT(std::abs(residual * landscape.residual.unit), 0.03);

  const LogZ z =
      log_z(model, {.eps = 0.015, .method = Method::anneal, .confidence = Confidence{0.999, 1}});
  ASSERT_TRUE(z.reached);
  EXPECT_LT(z.lower, 6 * 400.0156 + std::log(2));
  EXPECT_GT(z.upper, 6 * 400.0156 + std::log(2));
}

TEST(BothWays, StartsFromMeanFieldsWhereThatIsQuicker) {
  for (int seed = 0; seed < scaled(12); ++seed) {
    const Spec spec = lattice_spec({.width = 4,
                                    .height = 3,
                                    .field_sd = 2 + 0.2 * seed,
                                    .coupling = 0.4,
                                    .glass = seed % 2 == 0},
                                   seed);
    std::string last_series;
    const auto note = [&](std::string_view line) {
      if (line.starts_with("series")) last_series = line;
    };
    const LogZ z = log_z(spec.model(), {.eps = 0.01,
                                        .method = Method::anneal,
                                        .confidence = Confidence{0.9999, seed},
                                        .on_trace = note});
    EXPECT_TRUE(z.reached);
    EXPECT_TRUE(encloses(z, Enumeration(spec).log_z()));
    EXPECT_THAT(last_series, ::testing::HasSubstr("from mean fields"));
  }
}

/// Its fields make one phase e^6 times as likely as the other, which mean fields may leave out.
TEST(BothWays, EnclosesAFerromagnetWithTwoPhases) {
  const Model model = generate({"square:6", "1", "0.083", true});
  const LogZ z =
      log_z(model, {.eps = 0.05, .method = Method::anneal, .confidence = Confidence{0.999, 1}});
  const double truth = log_z(model).estimate;
  EXPECT_TRUE(z.reached);
  EXPECT_TRUE(z.lower < truth && truth < z.upper);
}

TEST(BothWays, GivesALowerBoundWhereNoExactSampleComes) {
  const Model glass = generate({"cubic:6", "gaussian:1", "0", true});
  spinbound::Run run(
      {.eps = 0.1, .method = Method::anneal, .threads = 1, .confidence = Confidence{0.99, 1}});
  run.stop_after_polls(40'000);
  const LogZ z = solve_log_z(prepare(data_of(glass), 1, 1), run);
  EXPECT_FALSE(z.reached);
  EXPECT_TRUE(z.confidence && z.estimated);
  EXPECT_LT(z.estimate - z.lower, 1);
  EXPECT_GT(z.upper - z.estimate, 10);
}

}  // namespace
}  // namespace spinbound::testing
