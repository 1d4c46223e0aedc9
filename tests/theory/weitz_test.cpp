#include "spinbound/error.hpp"
#include "spinbound/theory.hpp"
#include "support/each_model.hpp"
#include "support/statistics.hpp"

namespace spinbound::testing {
namespace {

TEST(Weitz, EnclosesTheTruthAtEveryDepth) {
  for_each_model(20, 900, 9, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    Options options{.eps = 1e-2, .beta = spec.beta, .method = Method::weitz, .threads = 1};
    if (rng() % 4 != 0) options.depth = static_cast<int>(rng() % 5);
    EXPECT_TRUE(encloses(log_z(spec.model(), options), truth.log_z()));
    for (const SpinMarginal& p : marginals(spec.model(), options).spins) {
      EXPECT_TRUE(encloses(p, truth.plus(static_cast<int>(p.spin))));
    }
  });
}

TEST(Weitz, EqualsEnumerationAtFullDepth) {
  Rng rng(21);
  for (int i = 0; i < scaled(150); ++i) {
    const Spec spec = random_spec(rng, 7, Sizes::kModerate);
    const Enumeration truth(spec);
    const Options options{.beta = spec.beta, .method = Method::weitz, .depth = spec.size};
    const LogZ result = log_z(spec.model(), options);
    ASSERT_NEAR(result.estimate, truth.log_z().to_double(), 1e-11) << spec.text();
    ASSERT_LT(half_width(result), 1e-9) << spec.text();
  }
}

TEST(Weitz, PutsPlusOneBeyondItsDepth) {
  const Spec path{
      .size = 3, .fields = {{0, 0.2}, {1, -0.4}, {2, -3}}, .couplings = {{0, 1, 0.5}, {1, 2, 0.7}}};
  Spec bounded = path;
  bounded.pins = {{2, 1}};
  const Marginals result = marginals(path.model(), {.method = Method::weitz, .depth = 1});
  EXPECT_NEAR(result.spins[0].estimate, Enumeration(bounded).plus(0).to_double(), 1e-14);
}

TEST(Weitz, TakesItsDepthFromEps) {
  const Model model = lattice_spec({.width = 12, .height = 12, .field_sd = 40}).model();
  const LogZ loose = log_z(model, {.eps = 1e-1, .method = Method::weitz});
  const LogZ tight = log_z(model, {.eps = 1e-7, .method = Method::weitz});
  EXPECT_TRUE(loose.reached && tight.reached);
  EXPECT_LT(loose.depth, tight.depth);
  EXPECT_NEAR(tight.estimate, log_z(model).estimate, 1e-7);
}

/// Returns the reported distance, which the frequencies must bear out.
double checked_distance(const Spec& spec, const Options& options) {
  constexpr int kSamples = 100'000;
  const std::vector<double> counts = count_states(spec, options, kSamples);
  const Enumeration truth(spec);
  double seen = 0;
  for (std::size_t state = 0; state < counts.size(); ++state) {
    seen += std::abs(counts[state] / kSamples - truth.probability(state).to_double()) / 2;
  }
  const double bound = sample(spec.model(), options, {}, [](auto) {}).distance.value();
  EXPECT_LT(seen, bound + 0.01);
  return bound;
}

const Spec kStrongSquare{.size = 4,
                         .fields = {{0, 1}, {1, -1.1}, {2, 1.2}, {3, -1}},
                         .couplings = {{0, 1, 0.3}, {1, 2, -0.3}, {2, 3, 0.3}, {0, 3, 0.3}}};

TEST(ApproximateSamples, AreWithinTheirStatedDistance) {
  EXPECT_LT(checked_distance(kStrongSquare, {.method = Method::weitz, .depth = 1}), 0.3);
  EXPECT_LE(checked_distance(kStrongSquare, {.eps = 1e-6, .method = Method::weitz}), 1e-6);
  EXPECT_LE(checked_distance(kStrongSquare, {.eps = 1e-3, .method = Method::glauber}), 1e-3);
}

TEST(ApproximateSamples, GlauberIsRefusedWhereAFieldIsWeak) {
  Spec weak = kStrongSquare;
  weak.fields[2].value = 0.9;  // Below 2 * 0.3 + ln(2) / 2.
  EXPECT_THROW(sample(weak.model(), {.eps = 0.1, .method = Method::glauber}, {}, [](auto) {}),
               InputError);
  EXPECT_FALSE(check(weak.model()).glauber_steps);

  const double m = 1 / (1 + std::exp(0.8)) - 1 / (1 + std::exp(3.2));
  EXPECT_NEAR(check(kStrongSquare.model()).glauber_steps.value(), 4 * std::log(4e3) / (1 - 2 * m),
              1);
}

}  // namespace
}  // namespace spinbound::testing
