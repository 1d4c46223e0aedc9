#include <gmock/gmock.h>

#include "query/query.hpp"
#include "support/small_tuning.hpp"
#include "support/statistics.hpp"

namespace spinbound::testing {
namespace {

using Rows = std::vector<std::vector<std::int8_t>>;

Rows draw_rows(const Model& model, const Options& options, SampleQuery query) {
  Rows rows;
  sample(model, options, query, [&](auto state) { rows.emplace_back(state.begin(), state.end()); });
  return rows;
}

/// A frustrated core of four, with a leaf and a pinned spin.
Spec frustrated() {
  return {.size = 6,
          .fields = {{0, 0.1}, {1, -0.3}, {2, 0.2}, {4, 0.4}},
          .couplings = {{0, 1, 0.6},
                        {1, 2, 0.5},
                        {0, 2, -0.7},
                        {2, 3, 0.4},
                        {0, 3, 0.3},
                        {1, 3, -0.5},
                        {3, 4, -0.8},
                        {5, 1, 0.4}},
          .pins = {{5, 1}}};
}

class Sampler : public ::testing::TestWithParam<Method> {
 protected:
  static Options options() { return {.method = GetParam()}; }
};

TEST_P(Sampler, PassesAChiSquareTestThatAOnePercentBiasFails) {
  constexpr std::uint64_t kSamples = 1'200'000;
  const Spec spec = frustrated();
  const Enumeration truth(spec);
  const std::vector<double> counts = count_states(spec, options(), kSamples);
  EXPECT_LT(chi_square_sigmas(counts, truth), 5);

  // A field on the first spin changes its conditional alone: here by 1% of itself.
  const double p = truth.plus(0).to_double();
  Spec biased = spec;
  biased.fields.push_back({0, std::log(1.01 * (1 - p) / (1 - 1.01 * p)) / 2});
  EXPECT_GT(chi_square_sigmas(count_states(biased, options(), kSamples), truth), 5);
}

TEST_P(Sampler, MatchesEnumerationOnRandomModels) {
  Rng rng(11);
  for (int i = 0; i < scaled(60); ++i) {
    Spec spec = random_spec(rng, 8, Sizes::kModerate);
    // The chain would take an age to mix across strong couplings.
    for (Spec::Coupling& coupling : spec.couplings) coupling.value = std::tanh(coupling.value) / 3;
    // This one is too strong for odds, and sends the walk to log odds.
    if (i % 4 == 0 && GetParam() != Method::glauber) {
      spec.couplings.push_back({0, spec.size - 1, 50});
    }
    SCOPED_TRACE(spec.text());
    ASSERT_LT(chi_square_sigmas(count_states(spec, options(), 20'000, i), Enumeration(spec)), 5);
  }
}

TEST_P(Sampler, DependsOnlyOnTheSeedAndTheIndex) {
  const Model model = lattice_spec({.width = 9, .height = 9, .field_sd = 4, .glass = true}).model();
  const Rows many = draw_rows(model, {.method = GetParam(), .threads = 3}, {3000, 7});
  const Rows few = draw_rows(model, {.method = GetParam(), .threads = 1}, {900, 7});
  ASSERT_EQ(many.size(), 3000);
  EXPECT_EQ(few, Rows(many.begin(), many.begin() + 900));
  EXPECT_NE(few, draw_rows(model, options(), {900, 8}));
}

TEST_P(Sampler, GivesAPrefixWhenCutShort) {
  const Model model = lattice_spec({.width = 9, .height = 9, .field_sd = 4}).model();
  const Rows all = draw_rows(model, options(), {3000, 7});
  std::size_t longest = 0;
  for (int polls = 0; longest == 0 || polls < 100; polls += polls + 1) {
    spinbound::Run run(options());
    run.stop_after_polls(polls);
    Rows rows;
    const SampleReport report = solve_sample(
        data_of(model), {3000, 7},
        [&](auto state) { rows.emplace_back(state.begin(), state.end()); }, run);
    ASSERT_FALSE(report.reached) << "no run was stopped among its samples";
    EXPECT_EQ(report.count, rows.size());
    EXPECT_EQ(rows, Rows(all.begin(), all.begin() + rows.size()));
    longest = std::max(longest, rows.size());
  }
}

TEST_P(Sampler, RefusesWhatRoundingWouldDistort) {
  const Spec spec{.size = 3,
                  .fields = {{0, 0.3}},
                  .couplings = {{0, 1, 1e20}, {1, 2, 1e20}, {0, 2, -1e20}},
                  .beta = 0.3};
  const SampleReport report = sample(spec.model(), {.beta = spec.beta, .method = GetParam()}, {},
                                     [](auto) { ADD_FAILURE() << "not exact"; });
  EXPECT_FALSE(report.reached);
  EXPECT_NE(report.advice.find("precision"), std::string::npos);
}

INSTANTIATE_TEST_SUITE_P(Engines, Sampler,
                         ::testing::Values(Method::walk, Method::eliminate, Method::glauber,
                                           Method::sweep, Method::automatic));

TEST(Samples, ComeFromOneSamplerOnAnyNumberOfThreads) {
  const Model model = lattice_spec({.width = 30, .height = 30, .field_sd = 3.5}).model();
  for (const std::size_t memory : {8 << 10, 32 << 10, 128 << 10}) {
    const auto engine = [&](int threads) {
      return sample(model, {.threads = threads, .max_memory = memory}, {0, 1}, [](auto) {}).method;
    };
    EXPECT_EQ(engine(1), engine(64));
  }
}

/// The first spin's tree must go all the way round, which is deeper than a stored tree goes.
TEST(Samples, AreFinishedBeyondTheDepthOfAStoredTree) {
  constexpr int kRing = 2048;
  const auto bisection_rank = [](int v) {
    int rank = 0;
    for (int bit = 1; bit < kRing; bit *= 2) rank = 2 * rank + ((v & bit) != 0 ? 1 : 0);
    return rank;
  };
  Spec ring{.size = kRing, .fields = {{0, -1}}};
  for (int v = 0; v < kRing; ++v) {
    ring.couplings.push_back({bisection_rank(v), bisection_rank((v + 1) % kRing), 4.2});
  }
  const auto count = static_cast<std::uint64_t>(scaled(1000));
  const Rows rows = draw_rows(ring.model(), {.method = Method::walk, .time_limit = 0}, {count, 1});
  ASSERT_EQ(rows.size(), count);
  const double plus =
      static_cast<double>(std::ranges::count_if(rows, [](auto& row) { return row[0] > 0; }));
  const double p = 1 / (1 + std::exp(2.0));
  EXPECT_NEAR(plus, p * count, 5 * std::sqrt(p * (1 - p) * count));
}

/// Each step round this ring has side branches, among which a share of the width dwindles.
TEST(Samples, AreFinishedOnALongWalkWithManyDeadEnds) {
  constexpr int kRing = 150;
  Spec spec{.size = 3 * kRing};
  for (int v = 0; v < kRing; ++v) {
    const int side = kRing + 2 * v;
    spec.couplings.insert(
        spec.couplings.end(),
        {{v, (v + 1) % kRing, 3}, {v, side, 0.1}, {v, side + 1, 0.1}, {side, side + 1, 0.1}});
  }
  const Rows usual = draw_rows(spec.model(), {.method = Method::walk}, {8, 1});
  ASSERT_EQ(usual.size(), 8);
  EXPECT_EQ(draw_rows(spec.model(), {.method = Method::walk, .max_memory = 1 << 13}, {8, 1}),
            usual);
}

TEST(Samples, AreTheSameWhateverStopsAStoredTree) {
  Rng rng(13);
  for (int i = 0; i < scaled(40); ++i) {
    Spec spec = random_spec(rng, 9, Sizes::kModerate);
    if (i % 4 == 0) spec.couplings.push_back({0, spec.size - 1, 50});
    SCOPED_TRACE(spec.text());
    Options options{.beta = spec.beta, .method = Method::walk};
    const Rows usual = draw_rows(spec.model(), options, {200, 1});
    Tuning tuning;
    if (i % 2 == 0) {
      tuning.change<WalkTuning>().max_depth = 1;
    } else {
      options.max_memory = std::size_t{1} << rng() % 11;
    }
    spinbound::Run run(options, tuning);
    Rows rows;
    solve_sample(
        data_of(spec.model()), {200, 1},
        [&](auto state) { rows.emplace_back(state.begin(), state.end()); }, run);
    ASSERT_EQ(rows, usual);
  }
}

TEST(Samples, StayExactAndIndependentOfTheCountWhenTheSamplerChanges) {
  Rng rng(14);
  int changed = 0;
  for (int i = 0; i < std::max(scaled(40), 20); ++i) {
    const Spec spec =
        lattice_spec({.width = 3, .height = 3, .field_sd = 1, .coupling = 0.3, .glass = true}, i);
    const Tuning tuning = small_tuning(rng);
    std::vector<double> counts(std::size_t{1} << spec.size);
    const auto draw = [&](std::uint64_t count, int threads, std::string& method, int polls = -1) {
      spinbound::Run run({.threads = threads}, tuning);
      run.stop_after_polls(polls);
      Rows rows;
      const auto keep = [&](auto state) { rows.emplace_back(state.begin(), state.end()); };
      method = solve_sample(data_of(spec.model()), {count, 1}, keep, run).method;
      return rows;
    };
    std::string method;
    std::string unused;
    const Rows few = draw(300, 1, unused);
    const Rows many = draw(20'000, 3, method);
    ASSERT_EQ(few, Rows(many.begin(), many.begin() + 300));
    // A stop in the step that changes the sampler, or just before it, leaves a prefix too.
    for (int polls = 0; polls < 40; ++polls) {
      const Rows some = draw(2000, 1, unused, polls);
      ASSERT_EQ(some, Rows(many.begin(), many.begin() + some.size()));
    }
    for (const auto& row : many) ++counts[index_of(row)];
    ASSERT_LT(chi_square_sigmas(counts, Enumeration(spec)), 5);
    changed += method.find('+') != std::string::npos ? 1 : 0;
  }
  EXPECT_GT(changed, 2);
}

TEST(Samples, AreRefusedByTheWalkIfSomeWouldTieWithRounding) {
  const Spec spec{
      .size = 3, .fields = {{0, 0.3}}, .couplings = {{0, 1, 1e13}, {1, 2, 1e13}, {0, 2, 1e13}}};
  EXPECT_THAT(draw_rows(spec.model(), {.method = Method::walk}, {10, 1}), ::testing::IsEmpty());
}

TEST(LargeSamples, AgreeWithCertifiedMarginalsAndPairs) {
  const Model model = lattice_spec({.width = 100, .height = 100, .field_sd = 5}).model();
  const Marginals certified = marginals(model, {.eps = 1e-3}, {.edges = true});
  ASSERT_TRUE(certified.reached);
  ASSERT_EQ(certified.pairs.size(), 19'800);
  for (const Method method : {Method::walk, Method::glauber}) {
    const auto count =
        static_cast<std::uint64_t>(std::max(scaled(method == Method::walk ? 400 : 100), 50));
    const Rows rows = draw_rows(model, {.method = method, .time_limit = 0}, {count, 3});
    double squares = 0;
    double tests = 0;
    const auto check = [&](double p, const auto& happened) {
      const auto n = static_cast<double>(rows.size());
      const double miss =
          static_cast<double>(std::count_if(rows.begin(), rows.end(), happened)) - n * p;
      const double variance = n * p * (1 - p);
      // Bernstein's inequality, at a level of 1e-9.
      EXPECT_LT(std::abs(miss), std::sqrt(43 * variance) + 15 + n * 1e-3);
      squares += variance > 5 ? miss * miss / variance : 0;
      tests += variance > 5 ? 1 : 0;
    };
    for (const SpinMarginal& p : certified.spins) {
      check(p.estimate, [&](const auto& row) { return row[p.spin] > 0; });
    }
    for (const PairMean& p : certified.pairs) {
      check((1 + p.estimate) / 2, [&](const auto& row) { return row[p.u] == row[p.v]; });
    }
    ASSERT_GT(tests, 1000);
    EXPECT_NEAR(squares / tests, 1, 0.25);
  }
}

TEST(SamplerChoice, DoesNotDependOnTheTimeLimit) {
  const Model lattice = generate({"square:28x28", "1", "gaussian:1", false, 1});
  // On so slow a machine, any limit would put the sweep out of sight.
  Tuning tuning;
  tuning.change<SchedulerTuning>().most_work_per_second = 1;
  const auto draw = [&](double time_limit) {
    spinbound::Run run({.threads = 1, .time_limit = time_limit}, tuning);
    Rows rows;
    solve_sample(
        data_of(lattice), {2, 1},
        [&](auto state) { rows.emplace_back(state.begin(), state.end()); }, run);
    return std::pair(rows, run.work());
  };
  EXPECT_EQ(draw(1e4), draw(0));
}

}  // namespace
}  // namespace spinbound::testing
