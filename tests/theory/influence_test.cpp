#include "spinbound/theory.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

/// The largest distance on the first `targets` spins between any two conditions on the last
/// `sources` spins.
double true_influence(Spec spec, int targets, int sources) {
  std::erase_if(spec.pins, [&](Spec::Field pin) { return pin.spin >= spec.size - sources; });
  std::vector<std::vector<Real>> laws;
  for (int condition = 0; condition < 1 << sources; ++condition) {
    Spec pinned = spec;
    for (int i = 0; i < sources; ++i)
      pinned.pins.push_back({spec.size - 1 - i, (condition >> i & 1) * 2.0 - 1});
    const Enumeration truth(pinned);
    std::vector<Real>& law = laws.emplace_back(1 << targets);
    for (std::size_t state = 0; state < 1U << spec.size; ++state)
      law[state % law.size()] += truth.probability(state);
  }
  double largest = 0;
  for (const auto& a : laws) {
    for (const auto& b : laws) {
      Real distance;
      for (std::size_t i = 0; i < a.size(); ++i) distance += b[i] < a[i] ? a[i] - b[i] : Real();
      largest = std::max(largest, distance.to_double());
    }
  }
  return largest;
}

std::vector<std::string> label_range(int first, int end) {
  std::vector<std::string> labels;
  for (int v = first; v < end; ++v) labels.push_back(std::to_string(v));
  return labels;
}

TEST(Influence, BothBoundsHoldOverAllBoundaryConditions) {
  int useful_percolation = 0;
  int useful_walk = 0;
  for_each_model(22, 600, 8, [&](const Spec& spec, const Enumeration&, Rng& rng) {
    const int targets = 1 + static_cast<int>(rng() % 3);
    const int sources = 1 + static_cast<int>(rng() % 3);
    if (targets + sources > spec.size) return;
    const double truth = true_influence(spec, targets, sources);
    const Influence bound =
        influence(spec.model(), {.beta = spec.beta, .threads = 1},
                  label_range(spec.size - sources, spec.size), label_range(0, targets));
    // The enumeration itself is good to 1e-50.
    EXPECT_GE(bound.percolation + 1e-50, truth);
    EXPECT_GE(bound.walk + 1e-50, truth);
    EXPECT_EQ(bound.upper, std::min(bound.percolation, bound.walk));
    useful_percolation += truth > 1e-6 && bound.percolation < 0.3 ? 1 : 0;
    useful_walk += truth > 1e-6 && bound.walk < 0.3 ? 1 : 0;
  });
  EXPECT_GE(useful_percolation, scaled(600) / 60);
  EXPECT_GE(useful_walk, scaled(600) / 30);
}

TEST(Influence, TheWalkTreeIsExactOnOneSpinOfAFerromagnet) {
  const Spec spec = lattice_spec({.width = 3, .height = 3, .field_sd = 1, .coupling = 0.5});
  const double bound = influence(spec.model(), {}, label_range(6, 9), {"0"}).walk;
  EXPECT_NEAR(bound / true_influence(spec, 1, 3), 1, 1e-5);
}

TEST(Influence, CurveOfAChainIsAPowerOfTanh) {
  Spec chain{.size = 12};
  for (int v = 1; v < chain.size; ++v) chain.couplings.push_back({v - 1, v, 0.5});
  const Influence result = influence(chain.model(), {}, {}, {"0"});
  ASSERT_EQ(result.curve.size(), 11);
  for (int distance = 1; distance <= 11; ++distance) {
    const double truth = std::pow(std::tanh(0.5), distance);
    EXPECT_GE(result.curve[distance - 1].upper, truth);
    EXPECT_NEAR(result.curve[distance - 1].upper, truth, 1e-6);
    const double product_of_m = std::tanh(0.5) * std::pow(std::tanh(1.0), distance - 1);
    EXPECT_NEAR(result.curve[distance - 1].percolation, product_of_m, 1e-5);
  }
}

}  // namespace
}  // namespace spinbound::testing
