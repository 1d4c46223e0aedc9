// Estimates against enumeration, closed forms and proofs.
#include <gmock/gmock.h>

#include "engines/anneal/round.hpp"
#include "query/query.hpp"
#include "spinbound/error.hpp"
#include "spinbound/generate.hpp"
#include "support/each_model.hpp"
#include "support/small_tuning.hpp"
#include "support/statistics.hpp"

namespace spinbound::testing {
namespace {

using ::testing::HasSubstr;

Options by_annealing(double eps, std::uint64_t seed = 0) {
  return {.eps = eps, .method = Method::anneal, .approximate = true, .anneal_seed = seed};
}

/// Counts how many standard errors estimates are off.
class Deviations {
 public:
  template <class Result>
  void add(const Result& result, const Real& truth) {
    ASSERT_TRUE(encloses(result, truth));
    const double off = std::abs(result.estimate - truth.to_double()) - 1e-9;
    ++count_;
    beyond_two_ += off > 2 * result.standard_error.value() ? 1 : 0;
    beyond_four_ += off > 4 * result.standard_error.value() ? 1 : 0;
  }

  void expect_honest() const {
    EXPECT_LE(beyond_two_, 0.12 * count_ + 2);
    EXPECT_LE(beyond_four_, 0.005 * count_ + 1);
  }

 private:
  double count_ = 0;
  double beyond_two_ = 0;
  double beyond_four_ = 0;
};

/// A periodic cube with couplings of random sign, which no proof reaches.
Spec glass_cube(int side, double coupling, std::uint64_t seed) {
  Rng rng(seed);
  Spec spec{.size = side * side * side};
  for (int v = 0; v < spec.size; ++v) {
    for (const int stride : {1, side, side * side}) {
      const int u = v + (v / stride % side == side - 1 ? 1 - side : 1) * stride;
      spec.couplings.push_back({v, u, rng() % 2 == 0 ? coupling : -coupling});
    }
  }
  return spec;
}

TEST(Anneal, ErrorsAreHonestOnSmallModelsOfEveryShape) {
  Rng rng(1);
  Deviations of_log_z;
  Deviations of_chances;
  int estimated = 0;
  const int count = scaled(150);
  for (int i = 0; i < count; ++i) {
    const Spec spec = random_spec(rng, 12, i % 4 == 0 ? Sizes::kLarge : Sizes::kModerate);
    SCOPED_TRACE(spec.text());
    const Enumeration truth(spec);
    const Model model = spec.model();
    const Tuning tuning = small_tuning(rng);
    Options options = by_annealing(0.02, i);
    options.beta = spec.beta;
    spinbound::Run run(options, tuning);
    const LogZ z = solve_log_z(prepare(data_of(model), spec.beta, 1), run);
    EXPECT_TRUE(z.reached) << z.advice;
    EXPECT_LE(z.standard_error.value(), 0.02);
    of_log_z.add(z, truth.log_z());
    estimated += z.estimated ? 1 : 0;

    spinbound::Run again(options, tuning);
    const Marginals found = solve_marginals(
        data_of(model), {.edges = true, .pairs = {{"0", std::to_string(spec.size - 1)}}}, again);
    EXPECT_TRUE(found.reached) << found.advice;
    const auto number = [&](std::size_t v) { return std::stoi(std::string(model.label(v))); };
    for (const SpinMarginal& p : found.spins) of_chances.add(p, truth.plus(number(p.spin)));
    for (const PairMean& p : found.pairs) of_chances.add(p, truth.pair(number(p.u), number(p.v)));
  }
  EXPECT_GE(estimated, count / 4);
  of_log_z.expect_honest();
  of_chances.expect_honest();
}

/// Few steps and a great many replicas, so that any move that bent the distribution would show.
TEST(Anneal, EveryKindOfMoveLeavesZWithoutBias) {
  const Spec spec = lattice_spec({.width = 4, .height = 4, .field_sd = 0.4, .coupling = 0.6});
  const double truth = Enumeration(spec).log_z().to_double();
  const Graph graph = prepare(data_of(spec.model()), 1, 1).graph;
  for (const double dense_degree : {12.0, 0.0}) {
    Tuning tuning;
    tuning.change<KernelTuning>().dense_degree = dense_degree;
    spinbound::Run run({}, tuning);
    const Landscape landscape(graph, dense_degree == 0 ? 0 : kHarmlessRoughness, run);
    EXPECT_EQ(landscape.summed_out, dense_degree == 0 ? 8 : 0);
    for (const bool has_cluster_moves : {false, true}) {
      Path path{.landscape = landscape, .moves_clusters = has_cluster_moves};
      if (has_cluster_moves) path.droplets.add(graph, std::vector<Spin>{0, 1, 2, 5, 6});
      const Schedule schedule(path);
      const Effort effort{16, static_cast<std::size_t>(scaled(100)), 1};
      const auto coins = [&](std::size_t batch) { return fair_coins(graph.size(), {5, batch}); };
      const Estimate found =
          anneal_round({path, schedule, effort}, coins, 16 * std::log(2), 5, 1e9, run)
              .value()
              .log_z;
      EXPECT_NEAR(found.value, truth, 4 * found.error);
      EXPECT_LT(found.error, 1.5 / std::sqrt(effort.replicas()));
    }
  }
}

TEST(Anneal, AColdLatticeMatchesItsProofWhereAHotStartAloneIsFarTooLow) {
  const Model model = generate({"square:24", "1", "gaussian:1", false, 3});
  const LogZ proved = log_z(model, {.beta = 1.5});
  Options options = by_annealing(0.01);
  options.beta = 1.5;
  const LogZ z = log_z(model, options);
  EXPECT_TRUE(z.estimated && z.settled && z.reached);
  EXPECT_NEAR(z.estimate, proved.estimate, 4 * z.standard_error.value() + 1e-3);
}

TEST(Anneal, BothPhasesOfAFerromagnetGetTheirWeight) {
  const Model model = generate({"square:10", "1", "0.004", true});
  const Marginals found = marginals(model, by_annealing(0.005), {.spins = {{"0"}}});
  const double plus = marginals(model, {}, {.spins = {{"0"}}}).spins[0].estimate;
  ASSERT_NEAR(plus, 0.69, 0.01);
  EXPECT_NEAR(found.spins[0].estimate, plus, 4 * found.spins[0].standard_error.value());
}

TEST(Anneal, AnEstimateReachesNoGoalUnlessThatIsAllowed) {
  const Model model = generate({"square:6", "0.5", "gaussian:1", true});
  const LogZ z = log_z(model, {.method = Method::anneal});
  EXPECT_TRUE(z.estimated && z.settled);
  EXPECT_FALSE(z.reached);
  EXPECT_THAT(z.advice, HasSubstr("--approximate"));
  EXPECT_GT(z.upper - z.lower, 10);

  const LogZ proved = log_z(model, {.approximate = true});
  EXPECT_TRUE(proved.reached);
  EXPECT_FALSE(proved.estimated);
  EXPECT_LT(proved.standard_error.value(), 1e-9);
  EXPECT_FALSE(log_z(model).standard_error);
}

TEST(Anneal, ARunThatIsCutShortHasAnEstimateThatIsNotSettled) {
  const Model model = glass_cube(8, 1, 1).model();
  spinbound::Run run(by_annealing(10));
  run.stop_after_polls(20);
  const LogZ z = solve_log_z(prepare(data_of(model), 1, 1), run);
  ASSERT_TRUE(z.estimated);
  EXPECT_LT(z.standard_error.value(), 10);
  EXPECT_FALSE(z.settled || z.reached);
  EXPECT_THAT(z.advice, HasSubstr("has not settled"));
}

TEST(Anneal, ResultsDependOnTheSeedButNotOnTheThreads) {
  const Model model = generate({"cubic:5", "1", "gaussian:2", true});
  const auto with = [&](int threads, std::uint64_t seed) {
    Options options = by_annealing(0.03, seed);
    options.threads = threads;
    std::vector<double> numbers{log_z(model, options).estimate};
    for (const SpinMarginal& p : marginals(model, options).spins) numbers.push_back(p.estimate);
    sample(model, options, {40, seed},
           [&](auto state) { numbers.insert(numbers.end(), state.begin(), state.end()); });
    return numbers;
  };
  EXPECT_EQ(with(1, 0), with(3, 0));
  EXPECT_NE(with(1, 0), with(1, 1));
}

TEST(Anneal, ItStandsAsideWhereItWouldNotFit) {
  Options options = by_annealing(0.05);
  options.max_memory = 20'000;
  const LogZ z = log_z(glass_cube(6, 1, 1).model(), options);
  EXPECT_FALSE(z.estimated || z.reached);
  EXPECT_THAT(z.advice, HasSubstr("memory"));
}

/// A hot glass that no proof reaches, with a cold lattice beside it or hanging on it.
TEST(Anneal, APartThatCanBeProvedIsProved) {
  const Spec glass = glass_cube(7, 0.4, 2);
  const Spec lattice = lattice_spec({.width = 4, .height = 4, .field_sd = 1, .coupling = 2});
  const Enumeration truth(lattice);
  const LogZ alone = log_z(glass.model(), by_annealing(0.01));
  for (const bool hangs : {false, true}) {
    Spec both = glass;
    both.size += lattice.size;
    for (const auto [v, h] : lattice.fields) both.fields.push_back({glass.size + v, h});
    for (const auto [u, v, j] : lattice.couplings)
      both.couplings.push_back({glass.size + u, glass.size + v, j});
    // The glass has no fields, so an edge to it changes nothing but a factor.
    if (hangs) both.couplings.push_back({0, glass.size, 0.7});
    const double log_factor = truth.log_z().to_double() + (hangs ? std::log(std::cosh(0.7)) : 0);

    const LogZ z = log_z(both.model(), {.approximate = true});
    EXPECT_TRUE(z.estimated && z.reached);
    EXPECT_NEAR(z.estimate, alone.estimate + log_factor, 4 * z.standard_error.value() + 0.04);
    const Marginals found = marginals(both.model(), {.approximate = true},
                                      {.spins = {{"0", std::to_string(glass.size + 5)}}});
    EXPECT_TRUE(found.estimated && found.reached);
    const SpinMarginal& p = found.spins[1];
    EXPECT_NEAR(p.estimate, truth.plus(5).to_double(), 4 * p.standard_error.value() + 1e-12);
    EXPECT_LT(p.upper - p.lower, hangs ? 1 : 1e-9);
  }
}

TEST(Anneal, WithNoOptionsARunThatNoProofEndsStillHasAnEstimate) {
  const Model model = glass_cube(7, 0.4, 2).model();
  const LogZ z = log_z(model, {.max_memory = 200'000});
  EXPECT_TRUE(z.estimated && z.settled);
  EXPECT_FALSE(z.reached);
  EXPECT_LE(z.standard_error.value(), Options::kApproximateLogZEps);
  EXPECT_NEAR(z.estimate, log_z(model, by_annealing(0.01)).estimate, 0.25);
}

TEST(AnnealedSamples, FollowTheDistributionAndSayWhatTheyAreWorth) {
  for (const bool glass : {false, true}) {
    const Spec spec =
        lattice_spec({.width = 3, .height = 3, .field_sd = 0.5, .coupling = 0.5, .glass = glass});
    std::vector<double> counts(1 << spec.size);
    const SampleReport report = sample(spec.model(), by_annealing(1), {20'000, 1},
                                       [&](auto state) { ++counts[index_of(state)]; });
    EXPECT_TRUE(report.reached && report.settled);
    EXPECT_EQ(report.distance, 1);
    EXPECT_THAT(report.effective_count.value(),
                ::testing::AllOf(::testing::Gt(10'000), ::testing::Lt(20'000)));
    EXPECT_LT(chi_square_sigmas(counts, Enumeration(spec)), 5);
  }
}

TEST(AnnealedSamples, ComeOnlyIfAllowedAndOnlyWhereExactOnesDoNot) {
  const auto ignore = [](auto /*state*/) {};
  const Model easy = generate({"square:6", "1", "gaussian:1"});
  EXPECT_THROW(sample(easy, {.method = Method::anneal}, {}, ignore), InputError);
  const SampleReport exact = sample(easy, {.approximate = true}, {100, 1}, ignore);
  EXPECT_FALSE(exact.distance || exact.effective_count);

  const SampleReport annealed =
      sample(glass_cube(6, 0.5, 1).model(), {.approximate = true}, {10, 1}, ignore);
  EXPECT_EQ(annealed.count, 10);
  EXPECT_EQ(annealed.effective_count, 10);
  EXPECT_THAT(annealed.method, HasSubstr("anneal"));
}

}  // namespace
}  // namespace spinbound::testing
