#include <functional>

#include "spinbound/theory.hpp"
#include "support/enumeration.hpp"

namespace spinbound::testing {
namespace {

TEST(Check, GivesThePapersConstantsOnTheSquareLattice) {
  const Check result =
      check(lattice_spec({.width = 60, .height = 60, .field_sd = 8, .periodic = true}).model());
  EXPECT_EQ(result.max_degree, 4);
  EXPECT_NEAR(result.h0, 5.386, 1e-3);
  EXPECT_NEAR(result.theorem_field_sd, 1100.2, 0.05);
  EXPECT_NEAR(result.weak_share, std::erf(5.386 / 8 / std::sqrt(2)), 0.04);
  // There are 780 walks of 6 steps and 324,932 of 12.
  EXPECT_NEAR(result.growth_rate, std::pow(324'932.0 / 780, 1.0 / 6), 0.02);
  EXPECT_EQ(result.path_condition, false);
  EXPECT_TRUE(result.high_degree_spins.empty());
  EXPECT_TRUE(result.recommendation.starts_with("Easy"));
}

TEST(Check, PassesThePathConditionWhereTheTheoremHolds) {
  EXPECT_EQ(
      check(lattice_spec({.width = 100, .height = 100, .field_sd = 1101}).model()).path_condition,
      true);
}

TEST(Check, PathConditionAndIslandsMatchAPlainSearch) {
  Rng rng(23);
  std::array<int, 2> outcomes{};
  for (int trial = 0; trial < scaled(200); ++trial) {
    Spec spec = lattice_spec({.width = 4, .height = 3, .field_sd = 0});
    for (Spec::Field& field : spec.fields) field.value = rng() % 4 == 0 ? 1 : 9;
    const int length = 1 + static_cast<int>(rng() % 10);
    const auto is_weak = [&](int v) { return spec.fields[v].value < 5; };
    const auto for_each_neighbour = [&](int v, const auto& visit) {
      for (const auto& edge : spec.couplings) {
        if (edge.u == v || edge.v == v) visit(edge.u + edge.v - v);
      }
    };
    bool holds = true;
    const std::function<void(int, unsigned, int, int)> walk = [&](int v, unsigned seen, int spins,
                                                                  int weak) {
      if ((seen >> v & 1) != 0) return;
      weak += is_weak(v) ? 1 : 0;
      if (spins == length) holds &= 2 * weak <= length;
      if (spins < length)
        for_each_neighbour(v, [&](int u) { walk(u, seen | 1U << v, spins + 1, weak); });
    };
    const std::function<void(int, unsigned&)> flood = [&](int v, unsigned& island) {
      if (!is_weak(v) || (island >> v & 1) != 0) return;
      island |= 1U << v;
      for_each_neighbour(v, [&](int u) { flood(u, island); });
    };
    int largest = 0;
    for (int v = 0; v < spec.size; ++v) {
      walk(v, 0, 1, 0);
      unsigned island = 0;
      flood(v, island);
      largest = std::max(largest, __builtin_popcount(island));
    }
    const Check result = check(spec.model(), {.depth = length - 1});
    ASSERT_EQ(result.path_condition, holds) << spec.text() << length;
    ASSERT_EQ(result.largest_weak_island, largest);
    ++outcomes[holds ? 1 : 0];
  }
  EXPECT_GT(std::min(outcomes[0], outcomes[1]), scaled(200) / 10);
}

}  // namespace
}  // namespace spinbound::testing
