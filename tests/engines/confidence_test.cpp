#include <set>

#include "base/numeric/confidence.hpp"

#include "engines/chain/coupling.hpp"
#include "engines/eliminate/tuning.hpp"
#include "engines/walk/tuning.hpp"
#include "methods/cutset/mixture.hpp"
#include "methods/glauber/estimator.hpp"
#include "methods/glauber/method.hpp"
#include "methods/glauber/tuning.hpp"
#include "methods/mini-buckets/tuning.hpp"
#include "model/problem.hpp"
#include "query/query.hpp"
#include "schedule/scheduler.hpp"
#include "spinbound/error.hpp"
#include "support/enumeration.hpp"

namespace spinbound::testing {
namespace {

TEST(Confidence, ChernoffIntervalsCoverTheBinomialLaw) {
  constexpr int kSamples = 60;
  for (const double p : {1e-4, 0.02, 0.3, 0.5, 0.97}) {
    double chance = std::pow(1 - p, kSamples);
    double missed = 0;
    for (int hits = 0; hits <= kSamples; ++hits) {
      const Interval interval = chernoff_interval(hits, kSamples, 3);
      missed += p < interval.lo || p > interval.hi ? chance : 0;
      chance *= (kSamples - hits) / (hits + 1.0) * p / (1 - p);
    }
    EXPECT_LE(missed, 2 * std::exp(-3));
  }
  EXPECT_NEAR(chernoff_interval(0, 100, 3).hi, 1 - std::exp(-0.03), 1e-9);
}

TEST(Confidence, CheckpointsSpendNoMoreThanTheRisk) {
  double spent = 0;
  for (Checkpoints checkpoints(0.05, 7, 1e-3);; checkpoints.advance()) {
    spent += 2 * 7 * std::exp(-checkpoints.exponent());
    if (checkpoints.is_last()) break;
  }
  EXPECT_LE(spent, 0.05);
  EXPECT_GT(spent, 0.04);
}

const Spec kWeakGlass =
    lattice_spec({.width = 3, .height = 3, .field_sd = 0.7, .coupling = 0.3, .glass = true});

/// No more than a tenth of the runs may miss at a confidence of 0.9. The bounds have room to spare,
/// so nothing is allowed for chance.
void expect_coverage(const std::function<bool(const Options&)>& covers, double eps) {
  const int runs = scaled(150);
  int misses = 0;
  for (int seed = 0; seed < runs; ++seed) {
    misses += covers({.eps = eps, .method = Method::glauber, .confidence = Confidence{0.9, seed}})
                  ? 0
                  : 1;
  }
  EXPECT_LE(misses, 0.1 * runs);
}

/// Misses are too rare to count at a high level. But errors are nearly normal, so a risk of 1e-9
/// needs intervals of 6.1 deviations, and one of 1e-4 only 3.9.
void expect_room_for_a_high_level(const std::function<Bounds(const Options&)>& bounds_of,
                                  double eps, const Real& truth) {
  constexpr int kRuns = 40;
  double squares = 0;
  for (int seed = 0; seed < kRuns; ++seed) {
    const Bounds bounds = bounds_of(
        {.eps = eps, .method = Method::glauber, .confidence = Confidence{1 - 1e-9, seed}});
    squares +=
        std::pow(((bounds.lower + bounds.upper) / 2 - truth.to_double()) / half_width(bounds), 2);
  }
  EXPECT_GT(std::sqrt(kRuns / squares), 5);
}

TEST(Confidence, IntervalsAreAsWideAsAHighLevelNeeds) {
  const Enumeration truth(kWeakGlass);
  expect_room_for_a_high_level(
      [](const Options& options) -> Bounds {
        return marginals(kWeakGlass.model(), options, {.spins = {{"4"}}}).spins[0];
      },
      0.05, truth.plus(4));
  expect_room_for_a_high_level(
      [](const Options& options) -> Bounds { return log_z(kWeakGlass.model(), options); }, 0.4,
      truth.log_z());
}

TEST(Confidence, TheLedgerNeverGivesOutMoreThanTheRiskOrASeedTwice) {
  for (const Method method : {Method::automatic, Method::glauber}) {
    const spinbound::Run run({.method = method, .confidence = Confidence{0.75, 7}});
    RiskLedger ledger(run);
    std::set<std::uint64_t> seeds;
    double total = 0;
    for (int i = 0; i < 1000; ++i) {
      const double share = ledger.next_share();
      const Risk risk = ledger.take();
      EXPECT_EQ(risk.chance, share);
      total += risk.chance;
      seeds.insert(risk.seed);
    }
    EXPECT_LE(total, 0.25);
    EXPECT_GT(total, 0.249);
    EXPECT_EQ(seeds.size(), 1000);
  }
}

TEST(Confidence, MarginalsAndPairsHaveTheStatedCoverage) {
  const Enumeration truth(kWeakGlass);
  expect_coverage(
      [&](const Options& options) {
        const Marginals result = marginals(kWeakGlass.model(), options, {.edges = true});
        EXPECT_TRUE(result.reached && result.confidence);
        return std::ranges::all_of(
                   result.spins, [&](auto p) -> bool { return encloses(p, truth.plus(p.spin)); }) &&
               std::ranges::all_of(
                   result.pairs, [&](auto p) -> bool { return encloses(p, truth.pair(p.u, p.v)); });
      },
      0.1);
}

TEST(Confidence, LogZHasTheStatedCoverage) {
  const Real truth = Enumeration(kWeakGlass).log_z();
  expect_coverage(
      [&](const Options& options) -> bool {
        const LogZ result = log_z(kWeakGlass.model(), options);
        EXPECT_TRUE(result.reached && result.confidence);
        return encloses(result, truth);
      },
      0.25);
  const LogZ sharp =
      log_z(kWeakGlass.model(),
            {.eps = 0.02, .method = Method::glauber, .confidence = Confidence{0.999, 1}});
  EXPECT_TRUE(sharp.reached);
  EXPECT_TRUE(encloses(sharp, truth));
}

TEST(Confidence, StagesOfPinsMissNoMoreOftenThanTheLevelAllows) {
  const Spec spec =
      lattice_spec({.width = 3, .height = 4, .field_sd = 0.3, .coupling = 0.2, .glass = true});
  const Real truth = Enumeration(spec).log_z();
  Tuning tuning;
  tuning.change<StageTuning>().rest_work = 0;
  tuning.change<StageTuning>().pilots = 40;
  const int runs = scaled(200);
  int misses = 0;
  double squares = 0;
  for (int seed = 0; seed < runs; ++seed) {
    spinbound::Run run({.threads = 1, .confidence = Confidence{0.7, seed}}, tuning);
    LogZTargets targets(prepare(data_of(spec.model()), 1, 1), 0.25, run);
    MainScheduler scheduler(run);
    const std::unique_ptr<Solver> solver = glauber_log_z(targets, scheduler);
    while (!targets.is_done() && !solver->forecast().empty()) solver->advance({}, 0);
    ASSERT_TRUE(targets.is_done() && !targets.is_certain());
    misses += encloses(targets.bounds(), truth) ? 0 : 1;
    squares += std::pow(targets.bounds().middle() - truth.to_double(), 2);
  }
  EXPECT_LE(misses, 0.3 * runs);
  // The errors are those of samples, and the interval is a few times as wide.
  EXPECT_NEAR(std::sqrt(squares / runs), 0.09, 0.05);
}

TEST(Confidence, SumsOfLogGammasStayInTheirInterval) {
  Rng rng(5);
  for (const auto& [count, shape] : {std::pair(1, 1.0), std::pair(3, 16.0), std::pair(40, 900.0)}) {
    const Interval interval = log_gamma_sum_interval(count, shape, 0.1);
    std::gamma_distribution<double> law(shape);
    int misses = 0;
    for (int trial = 0; trial < 4000; ++trial) {
      double sum = 0;
      for (int i = 0; i < count; ++i) sum += std::log(law(rng));
      misses += interval.clamp(sum) != sum ? 1 : 0;
    }
    EXPECT_LT(misses, 400);
    EXPECT_TRUE(misses > 0 || shape == 1);
  }
}

TEST(Confidence, AutoSamplesForLogZOfADenseModel) {
  // Curie and Weiss's model, far too large to be exact.
  constexpr int kSize = 64;
  Spec spec{.size = kSize};
  Real z;
  Real ways(1);
  for (int v = 0; v <= kSize; ++v) {
    for (int u = 0; u < v && v < kSize; ++u) spec.couplings.push_back({u, v, -0.02});
    if (v < kSize) spec.fields.push_back({v, 2});
    const int m = 2 * v - kSize;
    z += ways * Real(-0.02 * (m * m - kSize) / 2 + 2 * m).exp();
    ways = ways * Real(kSize - v) / Real(v + 1);
  }
  // Walks would do well here too.
  Tuning tuning;
  tuning.change<WalkTuning>().node_work = 1'000'000;
  tuning.change<TableTuning>().dropped_edge_work = tuning.change<RungTuning>().search_per_arc = 1e9;
  spinbound::Run run({.eps = 0.2, .confidence = Confidence{0.999, 1}}, tuning);
  const LogZ found = solve_log_z(prepare(data_of(spec.model()), 1, 1), run);
  EXPECT_TRUE(found.reached && found.confidence);
  EXPECT_TRUE(encloses(found, z.log()));
}

TEST(Confidence, SamplingOnlyTheFlipsIsUnbiased) {
  const Spec spec =
      lattice_spec({.width = 3, .height = 4, .field_sd = 0.6, .coupling = 0.4, .glass = true});
  const Problem problem = prepare(data_of(spec.model()), 1, 1);
  std::vector<Question> questions;
  for (const Spin v : problem.graph.spins())
    questions.push_back({v, kNoSpin, scaled(100) < 100 ? 6e-2 : 2e-2});
  spinbound::Run run({.time_limit = 0, .max_memory = 1 << 13, .confidence = Confidence{0.9999, 1}});
  MarginalTargets targets(problem.graph, questions, run);
  const auto mixture = std::make_shared<Mixture>(
      split_by_cutset(problem.graph, questions, targets.open(), {22, 8e6, 1e8}, 1e-3, run).value());
  ASSERT_GT(mixture->sampled, 0.02);
  MainScheduler scheduler(run);
  Estimator estimator(mixture, targets, scheduler);
  while (!targets.is_done() && !estimator.forecast().empty()) estimator.advance({}, 0);
  EXPECT_FALSE(targets.finish());
  const Enumeration truth(spec);
  for (const Question& question : questions) {
    EXPECT_TRUE(question.is_answered());
    EXPECT_TRUE(encloses(question.answer, truth.plus(question.u)));
  }
}

TEST(Confidence, TakesNoSampleWhoseUpdatesAddUpToTooMuchRounding) {
  Spec spec = kWeakGlass;
  spec.fields.push_back({4, 30});
  const Problem problem = prepare(data_of(spec.model()), 1, 1);
  spinbound::Run run({});
  State state(problem.graph.size());
  EXPECT_EQ(CouplingSampler(problem.graph, run, 1e-6).draw({1, 0}, state, 0), Ending::kReached);
  EXPECT_EQ(CouplingSampler(problem.graph, run, 1e-13).draw({1, 0}, state, 0), Ending::kRounding);
}

TEST(Confidence, NeedsNoSampleForAPinnedSpin) {
  Spec spec = kWeakGlass;
  spec.pins.push_back({0, 1});
  const Marginals result =
      marginals(spec.model(), {.confidence = Confidence{0.9, 1}}, {.spins = {{"0"}}});
  EXPECT_TRUE(result.reached && !result.confidence);
}

TEST(Confidence, NothingIsProbabilisticUnlessAskedForAndNeeded) {
  EXPECT_THROW(log_z(kWeakGlass.model(), {.method = Method::glauber}), InputError);
  EXPECT_THROW(marginals(kWeakGlass.model(), {.method = Method::glauber}), InputError);
  EXPECT_THROW(log_z(kWeakGlass.model(), {.confidence = Confidence{1}}), InputError);
  EXPECT_FALSE(marginals(kWeakGlass.model(), {.confidence = Confidence{0.9}}).confidence);
}

}  // namespace
}  // namespace spinbound::testing
