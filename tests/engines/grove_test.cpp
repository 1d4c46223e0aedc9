#include "engines/walk/grove.hpp"

#include <numeric>

#include "methods/walk/tuning.hpp"
#include "model/problem.hpp"
#include "query/query.hpp"
#include "support/each_model.hpp"
#include "support/transfer_matrix.hpp"

namespace spinbound::testing {
namespace {

/// Bounds on P(+1) for each of the `places`, where the spins of the spec stand in a larger graph.
/// The spec has a beta of 1, no pins, and no repeated terms.
std::vector<Seedling> grown(const Spec& spec, std::span<const Spin> places, double goal,
                            std::size_t room) {
  std::vector<double> fields(std::ranges::max(places) + 1);
  std::vector<Edge> edges;
  for (const auto [v, value] : spec.fields) fields[places[v]] = value;
  for (const auto [u, v, value] : spec.couplings) edges.push_back({places[u], places[v], value});
  double error = 0;
  const Graph graph = build_graph(fields, edges, 1, error);
  EXPECT_EQ(error, 0);
  spinbound::Run run({.threads = 1});
  WalkGraph walk = make_walk_graph(graph, run);
  tabulate_open_leaves(walk, run);
  std::vector<Seedling> seedlings;
  for (const Spin v : places) seedlings.push_back({v, goal});
  Grove(std::get<ScaledGraph<OddsScale>>(walk), room).grow(seedlings);
  return seedlings;
}

/// Spins whose filters have only so many bits between them, in a random order.
std::vector<Spin> places_sharing(int bits, int count, Rng& rng) {
  std::vector<Spin> places;
  for (Spin v = 0; std::cmp_less(places.size(), count); ++v) {
    if (std::countr_zero(filter_of(v)) < bits) places.push_back(v);
  }
  std::ranges::shuffle(places, rng);
  return places;
}

Spec random_graph(Rng& rng, double size_of_terms) {
  Spec spec{.size = 1 + static_cast<int>(rng() % 7)};
  std::uniform_real_distribution<double> term(-size_of_terms, size_of_terms);
  const std::uint64_t sparseness = 1 + rng() % 3;
  for (int u = 0; u < spec.size; ++u) {
    spec.fields.push_back({u, term(rng)});
    for (int v = 0; v < u; ++v) {
      if (rng() % sparseness == 0) spec.couplings.push_back({u, v, term(rng)});
    }
  }
  return spec;
}

/// Calls `check(spec, truth, places, rng)` on seeded random graphs, whose filters collide always,
/// often or seldom.
template <class Check>
void for_each_graph(std::uint64_t seed, int count, std::array<double, 2> sizes_of_terms,
                    const Check& check) {
  Rng rng(seed);
  for (int i = 0; i < scaled(count) && !::testing::Test::HasFailure(); ++i) {
    const Spec spec = random_graph(rng, sizes_of_terms[i % 2]);
    SCOPED_TRACE(spec.text());
    check(spec, Enumeration(spec), places_sharing(std::array{1, 4, 64}[i % 3], spec.size, rng),
          rng);
  }
}

TEST(Grove, ReachesItsGoalHoweverTheFiltersCollide) {
  const auto check = [](const Spec& spec, const Enumeration& truth, const auto& places,
                        Rng& /*rng*/) {
    for (int v = 0; const Seedling& seedling : grown(spec, places, 1e-9, 1 << 18)) {
      EXPECT_TRUE(encloses(seedling.plus, truth.plus(v++)));
      EXPECT_LE(seedling.plus.width(), 1e-9);
    }
  };
  for_each_graph(1, 150, {0.5, 1.5}, check);
}

TEST(Grove, HoldsWithStrongTermsAndWithTooLittleRoom) {
  const auto check = [](const Spec& spec, const Enumeration& truth, const auto& places, Rng& rng) {
    for (int v = 0; const Seedling& seedling : grown(spec, places, 0, rng() % 400))
      EXPECT_TRUE(encloses(seedling.plus, truth.plus(v++)));
  };
  for_each_graph(2, 600, {1, 20}, check);
}

TEST(Grove, EndsAtAGoalThatRoundingForbids) {
  Rng rng(3);
  std::uniform_real_distribution<double> exponent(-8, 1);
  for (int i = 0; i < scaled(500) && !HasFailure(); ++i) {
    Spec tree{.size = 40};
    for (int v = 1; v < tree.size; ++v)
      tree.couplings.push_back({static_cast<int>(rng() % v), v, std::exp(exponent(rng))});
    for (const Seedling& seedling :
         grown(tree, places_sharing(64, tree.size, rng), 2e-15, 1 << 14)) {
      EXPECT_TRUE(encloses(seedling.plus, Real(0.5)));
      EXPECT_LT(seedling.plus.width(), 1e-12);
    }
  }
}

TEST(Grove, ClosesLongCyclesAndEndsLongerWalks) {
  for (const int length : {30, 300}) {
    Spec ring{.size = length, .fields = {{0, 0.5}}};
    for (int v = 0; v < length; ++v) ring.couplings.push_back({v, (v + 1) % length, 3});
    std::vector<Spin> places(length);
    std::iota(places.begin(), places.end(), 0);
    // By symmetry, the spin with the field feels nothing else.
    const Interval plus = grown(ring, places, 1e-9, 1 << 18)[0].plus;
    EXPECT_TRUE(encloses(plus, Real(1) / (Real(1) + Real(-1).exp())));
    EXPECT_EQ(plus.width() <= 1e-9, length == 30);
  }
}

TEST(Grove, AnswersAStripForLessWorkThanSingleTrees) {
  const Spec spec = lattice_spec({.width = 6, .height = 300, .field_sd = 4, .glass = true});
  const TransferMatrix truth(spec);
  const Model model = spec.model();
  const auto work_with = [&](double grove_below) {
    Tuning tuning;
    tuning.change<RoundTuning>() = {.grove_below = grove_below, .open_leaves_above = 0};
    spinbound::Run run({.eps = 1e-4, .method = Method::walk}, tuning);
    const Marginals result = solve_marginals(data_of(model), {}, run);
    EXPECT_TRUE(result.reached);
    for (const SpinMarginal& spin : result.spins)
      EXPECT_TRUE(encloses(spin, truth.plus(std::stoi(model.label(spin.spin)))));
    return run.work();
  };
  EXPECT_LT(work_with(kInfinity), work_with(0));
}

}  // namespace
}  // namespace spinbound::testing
