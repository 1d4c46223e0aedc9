// Method `pfaffian` as a whole, against enumeration, closed forms and elimination.
#include <gmock/gmock.h>

#include "methods/pfaffian/tuning.hpp"
#include "pfaffian/drawn_models.hpp"
#include "query/query.hpp"
#include "spinbound/generate.hpp"
#include "support/statistics.hpp"
#include "support/thermal_truth.hpp"

namespace spinbound::testing {
namespace {

using ::testing::HasSubstr;

const Options kPfaffian{.eps = 1e-9, .method = Method::pfaffian, .time_limit = 0};

constexpr Torus kSmallTori[] = {{Tiling::kSquare, 3, 3},
                                {Tiling::kSquare, 3, 4},
                                {Tiling::kSquare, 3, 4, 0.8},
                                {Tiling::kTriangular, 3, 3},
                                {Tiling::kTriangular, 4, 3, 0.8}};

/// In turn from the plane and from the torus, sometimes with a pin.
Spec drawn_spec(int trial, Rng& rng, Sizes sizes) {
  if (trial % 2 == 0) return planar_spec(rng, 3 + static_cast<int>(rng() % 8), sizes);
  Spec spec = torus_spec(kSmallTori[trial / 2 % 5], rng, sizes);
  if (rng() % 3 == 0) spec.pins.push_back({0, 1});
  return spec;
}

/// Checks ln Z, every marginal, every edge and some other pairs. Returns whether all reached eps.
bool expect_enclosed(const Spec& spec, const Tuning& tuning = {}) {
  SCOPED_TRACE(spec.text());
  const Enumeration truth(spec);
  const Model model = spec.model();
  Run z_run(kPfaffian, tuning);
  const LogZ z = solve_log_z(prepare(data_of(model), 1, 1), z_run);
  EXPECT_TRUE(encloses(z, truth.log_z()));
  spinbound::Run run(kPfaffian, tuning);
  const Marginals found =
      solve_marginals(data_of(model), {.edges = true, .pairs = {{"0", "1"}, {"0", "2"}}}, run);
  const auto spin = [&](std::size_t index) { return std::stoi(model.label(index)); };
  for (const SpinMarginal& p : found.spins) EXPECT_TRUE(encloses(p, truth.plus(spin(p.spin))));
  for (const PairMean& pair : found.pairs)
    EXPECT_TRUE(encloses(pair, truth.pair(spin(pair.u), spin(pair.v))));
  return z.reached && found.reached;
}

TEST(Pfaffian, SolvesSmallGraphsInThePlaneAndOnTheTorus) {
  Rng rng(1);
  for (int trial = 0; trial < scaled(60) && !HasFailure(); ++trial) {
    const Spec spec = drawn_spec(trial, rng, trial % 3 == 2 ? Sizes::kLarge : Sizes::kModerate);
    EXPECT_TRUE(expect_enclosed(spec)) << spec.text();
  }
}

TEST(Pfaffian, IsWideAndRightWithTooFewDigits) {
  Rng rng(2);
  int wide = 0;
  for (int trial = 0; trial < scaled(90) && !HasFailure(); ++trial) {
    Tuning tuning;
    tuning.change<PfaffianTuning>().most_bits = std::array{0, 60, 90}[rng() % 3];
    wide += expect_enclosed(drawn_spec(trial, rng, static_cast<Sizes>(trial % 3)), tuning) ? 0 : 1;
  }
  EXPECT_GT(wide, scaled(90) / 4);
}

/// Nodes wait there, and clear open ones.
TEST(Pfaffian, EnclosesColdGlassesAtEveryPrecision) {
  int narrow = 0;
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Model glass = generate(
        {"square:7", seed % 3 == 0 ? "bimodal:4" : "gaussian:5", "0", seed % 2 == 0, seed});
    const LogZ truth = log_z(glass, {.eps = 1e-9, .method = Method::eliminate});
    for (const double bits : {55, 71, 87, 103, 119}) {
      Tuning tuning;
      tuning.change<PfaffianTuning>().most_bits = bits;
      spinbound::Run run(kPfaffian, tuning);
      const LogZ z = solve_log_z(prepare(data_of(glass), 1, 1), run);
      EXPECT_TRUE(z.lower <= truth.upper && truth.lower <= z.upper) << seed << " with " << bits;
      narrow += half_width(z) < 0.01 ? 1 : 0;
    }
  }
  EXPECT_GE(narrow, 12);
}

TEST(Pfaffian, RaisesItsPrecisionByItself) {
  const Model model = generate({"square:12", "gaussian:8", "0", true, 1});
  Tuning tuning;
  tuning.change<PfaffianTuning>().first_bits = 0;
  spinbound::Run run(kPfaffian, tuning);
  const LogZ z = solve_log_z(prepare(data_of(model), 1, 1), run);
  EXPECT_TRUE(z.reached);
  EXPECT_NEAR(z.estimate, log_z(model, kPfaffian).estimate, 2e-9);
}

TEST(Pfaffian, EnclosesKaufmansTori) {
  for (const auto& [width, height] :
       {std::pair(3, 3), {4, 4}, {5, 7}, {9, 4}, {16, 16}, {23, 23}}) {
    const Model model = generate(
        {"square:" + std::to_string(width) + "x" + std::to_string(height), "1", "0", true});
    // At the transition, one of the four Pfaffians is 0.
    for (const double beta : {0.2, std::asinh(1.0) / 2, 0.6, 5.0}) {
      const LogZ z = log_z(model, {.eps = 1e-9, .beta = beta, .method = Method::pfaffian});
      EXPECT_TRUE(z.reached) << width << " at " << beta;
      EXPECT_TRUE(encloses(z, KaufmanTorus{width, height}.log_z(Real(beta))));
    }
  }
}

TEST(Pfaffian, IsChosenForAColdGlassAndAgreesWithBallArithmetic) {
  const Model model = generate({"square:32", "gaussian:1", "0", true, 1});
  const LogZ z = log_z(model, {.eps = 1e-6, .beta = 10, .threads = 2, .time_limit = 0});
  EXPECT_THAT(z.method, HasSubstr("pfaffian"));
  EXPECT_LT(half_width(z), 1e-6);
  EXPECT_NEAR(z.estimate, 13746.1394605510, half_width(z) + 1e-10);
  EXPECT_EQ(z.lower, log_z(model, {.eps = 1e-6, .beta = 10, .threads = 1, .time_limit = 0}).lower);
}

TEST(Pfaffian, DrawsShuffledAndDilutedLatticesOnTheTorus) {
  Rng rng(3);
  for (const Tiling tiling : {Tiling::kSquare, Tiling::kTriangular, Tiling::kHoneycomb}) {
    for (const double kept : {1.0, 0.9, 0.7}) {
      const Model narrow = torus_spec({tiling, 6, 10, kept}, rng).model();
      EXPECT_NEAR(log_z(narrow, kPfaffian).estimate,
                  log_z(narrow, {.eps = 1e-9, .method = Method::eliminate}).estimate, 2e-9);
      const LogZ z = log_z(torus_spec({tiling, 18, 22, kept}, rng).model(), kPfaffian);
      EXPECT_TRUE(z.reached) << z.advice;
    }
  }
}

TEST(Pfaffian, SaysWhyItCannotTakeAGraph) {
  const Model with_fields = generate({"square:6", "1", "gaussian:1", false, 1});
  const Model cube = generate({"cubic:5", "gaussian:1", "0", false, 1});
  for (const auto& [model, cause] :
       {std::pair(&with_fields, "a field inside"), {&cube, "no embedding"}}) {
    EXPECT_THAT(log_z(*model, kPfaffian).advice, HasSubstr(cause));
    EXPECT_THAT(marginals(*model, kPfaffian, {.edges = true}).advice, HasSubstr(cause));
    EXPECT_THAT(sample(*model, kPfaffian, {1, 1}, [](auto /*state*/) {}).advice, HasSubstr(cause));
  }
  EXPECT_THAT(log_z(generate({"square:4", "gaussian:1e6", "0", true, 1}), kPfaffian).advice,
              HasSubstr("the most digits"));
  Options cramped = kPfaffian;
  cramped.max_memory = 1 << 20;
  EXPECT_THAT(log_z(generate({"square:40", "1", "0", true}), cramped).advice, HasSubstr("memory"));
}

TEST(Pfaffian, LetsManyMoreNodesWaitThanAreOpen) {
  const Model glass = generate({"square:64", "gaussian:10", "0", false, 4});
  const LogZ z = log_z(glass, {.eps = 1e-6, .method = Method::pfaffian});
  EXPECT_TRUE(z.reached) << z.advice;
}

TEST(Pfaffian, GoesOnWhereOnlySomeTwistsLackDigits) {
  constexpr int kLength = 300;
  Spec ring{.size = 4 * kLength};
  for (int v = 0; v < ring.size; ++v) {
    const int next = v / kLength * kLength + (v + 1) % kLength;
    ring.couplings.push_back({v, next, v < 2 * kLength && v % 5 == 0 ? -100.0 : 100.0});
    ring.couplings.push_back({v, (v + kLength) % ring.size, 100});
  }
  const LogZ z = log_z(ring.model(), {.method = Method::pfaffian, .threads = 1, .time_limit = 0});
  EXPECT_TRUE(z.reached);
  EXPECT_NEAR(z.estimate, log_z(ring.model(), {.method = Method::eliminate}).estimate, 2e-3);
}

TEST(Pfaffian, GivesAHalfWithNoFieldsHoweverSmallEpsIs) {
  const Marginals found = marginals(generate({"square:5", "gaussian:1", "0", false, 1}),
                                    {.eps = 1e-20, .method = Method::pfaffian}, {.edges = true});
  ASSERT_EQ(found.spins.size(), 25);
  for (const SpinMarginal& spin : found.spins) {
    EXPECT_TRUE(spin.lower <= 0.5 && 0.5 <= spin.upper);
    EXPECT_LT(spin.upper - spin.lower, 1e-14);
  }
}

TEST(Pfaffian, AStoppedRunKeepsValidBounds) {
  const Model model = generate({"square:10", "1", "0", true});
  for (int polls = 0; polls < 400; polls += 23) {
    spinbound::Run run(kPfaffian);
    run.stop_after_polls(polls);
    EXPECT_TRUE(encloses(solve_log_z(prepare(data_of(model), 0.5, 1), run),
                         KaufmanTorus{10, 10}.log_z(Real(0.5))));
  }
}

TEST(PfaffianSamples, PassTheChiSquareTest) {
  Rng rng(4);
  for (int trial = 0; trial < scaled(5); ++trial) {
    Spec spec = trial < 3 ? torus_spec(kSmallTori[trial == 1 ? 3 : 0], rng)
                          : planar_spec(rng, 7, Sizes::kModerate);
    spec.beta = trial == 2 ? 3 : 0.7;
    if (trial == 1) spec.pins.push_back({0, 1});
    EXPECT_LT(chi_square_sigmas(count_states(spec, kPfaffian, 2500), Enumeration(spec)), 5)
        << spec.text();
  }
}

TEST(PfaffianSamples, HaveTheProvedEnergyAndDoNotDependOnThePrecision) {
  const Model model = generate({"square:8", "gaussian:1", "0", true, 1});
  const auto samples = [&](double first_bits, std::uint64_t count) {
    Tuning tuning;
    tuning.change<PfaffianTuning>().first_bits = first_bits;
    spinbound::Run run(kPfaffian, tuning);
    std::vector<std::vector<std::int8_t>> states;
    solve_sample(
        data_of(model), {count, 1},
        [&](auto state) { states.emplace_back(state.begin(), state.end()); }, run);
    return states;
  };
  const auto states = samples(kInfinity, 200);
  EXPECT_EQ(samples(0, 20), std::vector(states.begin(), states.begin() + 20));
  const Marginals exact = marginals(model, {.method = Method::eliminate}, {.edges = true});
  for (const PairMean& pair : exact.pairs) {
    double total = 0;
    for (const auto& state : states) total += state[pair.u] * state[pair.v];
    EXPECT_NEAR(total / 200, pair.estimate,
                5 * std::sqrt((1 - pair.estimate * pair.estimate) / 200) + 0.02);
  }
}

TEST(PfaffianGroundStates, AreThoseOfEnumerationAndElimination) {
  Rng rng(5);
  for (int trial = 0; trial < scaled(20); ++trial) {
    const Spec spec = drawn_spec(trial, rng, Sizes::kModerate);
    const GroundState best = ground_state(spec.model(), kPfaffian);
    EXPECT_TRUE(best.optimal) << spec.text();
    EXPECT_NEAR(best.log_weight, Enumeration(spec).max_log_weight().to_double(), 1e-9)
        << spec.text();
  }
  for (const char* coupling : {"gaussian:1", "bimodal:1"}) {
    const Model model = generate({"square:9", coupling, "0", true, 2});
    const GroundState best = ground_state(model, kPfaffian, {.degeneracy = true});
    const GroundState exact =
        ground_state(model, {.method = Method::eliminate}, {.degeneracy = true});
    EXPECT_TRUE(best.optimal);
    EXPECT_THAT(best.method, HasSubstr("pfaffian"));
    EXPECT_NEAR(best.log_weight, exact.log_weight, 1e-9);
    EXPECT_EQ(best.degeneracy, exact.degeneracy);
  }
}

}  // namespace
}  // namespace spinbound::testing
