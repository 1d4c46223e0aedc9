#include <fmt/core.h>

#include <map>
#include <numeric>
#include <set>
#include <vector>

#include "generate/five_sigma.hpp"
#include "model/model_data.hpp"
#include "spinbound/generate.hpp"

namespace spinbound {
namespace {

using Pairs = std::set<std::pair<Spin, Spin>>;

/// Also checks that the graph is simple, and has this many spins.
Pairs pairs_of(const std::string& graph, Spin spins, std::uint64_t seed = 1,
               bool periodic = false) {
  const Model model = generate({graph, "1", "0", periodic, seed});
  EXPECT_EQ(model.size(), spins) << graph;
  Pairs pairs;
  for (const Edge& edge : data_of(model).edges) {
    EXPECT_TRUE(edge.u < edge.v && edge.v < spins) << graph;
    EXPECT_TRUE(pairs.emplace(edge.u, edge.v).second) << graph;
  }
  return pairs;
}

std::vector<int> degrees_of(const Pairs& pairs, Spin spins) {
  std::vector<int> degrees(spins);
  for (const auto& [u, v] : pairs) {
    ++degrees[u];
    ++degrees[v];
  }
  return degrees;
}

bool is_tree(const Pairs& pairs, Spin spins) {
  std::vector<Spin> colour(spins);
  std::iota(colour.begin(), colour.end(), 0);
  for (const auto& [u, v] : pairs) {
    if (colour[u] == colour[v]) return false;
    std::ranges::replace(colour, Spin{colour[u]}, Spin{colour[v]});
  }
  return pairs.size() + 1 == spins;
}

Pairs pairs_at_distance_one(const std::vector<int>& sides, int spins, bool periodic) {
  Pairs pairs;
  for (int u = 0; u < spins; ++u) {
    for (int v = u + 1; v < spins; ++v) {
      int distance = 0;
      int stride = 1;
      for (const int side : sides) {
        const int apart = std::abs(u / stride % side - v / stride % side);
        distance += periodic ? std::min(apart, side - apart) : apart;
        stride *= side;
      }
      if (distance == 1) pairs.emplace(u, v);
    }
  }
  return pairs;
}

TEST(GeneratedGraph, LatticesJoinTheSitesAtDistanceOne) {
  const std::map<std::string, std::vector<int>> cases = {
      {"chain:1", {1}},           {"chain:2", {2}},
      {"lattice:7", {7}},         {"square:4", {4, 4}},
      {"square:5x3", {5, 3}},     {"grid:2X6", {2, 6}},
      {"square:1x3", {1, 3}},     {"cubic:3", {3, 3, 3}},
      {"cubic:4x2x3", {4, 2, 3}}, {"lattice:3x1x4x2x3", {3, 1, 4, 2, 3}}};
  for (const auto& [graph, sides] : cases) {
    const int spins = std::accumulate(sides.begin(), sides.end(), 1, std::multiplies{});
    for (const bool periodic : {false, true}) {
      EXPECT_EQ(pairs_of(graph, spins, 1, periodic), pairs_at_distance_one(sides, spins, periodic))
          << graph << " periodic " << periodic;
    }
  }
}

TEST(GeneratedGraph, CompleteTreesAreNumberedByLevel) {
  EXPECT_EQ(pairs_of("tree:2:2", 7), (Pairs{{0, 1}, {0, 2}, {1, 3}, {1, 4}, {2, 5}, {2, 6}}));
  EXPECT_EQ(pairs_of("tree:1:9", 10), pairs_of("chain:10", 10));
  EXPECT_TRUE(is_tree(pairs_of("tree:3:4", 121), 121));
  EXPECT_TRUE(pairs_of("tree:5:0", 1).empty());
}

TEST(GeneratedGraph, RandomTreesAreUniformOverCayleysCount) {
  constexpr int kTrees = 12'500;
  std::map<Pairs, int> counts;
  for (int seed = 0; seed < kTrees; ++seed) ++counts[pairs_of("tree:5", 5, seed)];
  EXPECT_EQ(counts.size(), 125);
  for (const auto& [pairs, count] : counts) {
    EXPECT_TRUE(is_tree(pairs, 5));
    expect_binomial(count, kTrees, 1.0 / 125);
  }
  for (const Spin n : {1, 2, 3, 1000})
    EXPECT_TRUE(is_tree(pairs_of(fmt::format("tree:{}", n), n), n));
}

TEST(GeneratedGraph, RegularGraphsAreSimpleAndRegularAtEveryDegree) {
  const auto check = [](int n, int degree) {
    const std::string graph = fmt::format("regular:{}:{}", n, degree);
    EXPECT_EQ(degrees_of(pairs_of(graph, n), n), std::vector<int>(n, degree)) << graph;
  };
  for (int n = 1; n <= 24; ++n) {
    for (int degree = 0; degree < n; degree += 1 + n % 2) check(n, degree);
  }
  check(20'000, 3);
  check(2000, 40);
  check(401, 200);
  check(300, 290);
}

/// In a large uniform D-regular graph, the triangles are Poisson with mean (D - 1)^3 / 6.
TEST(GeneratedGraph, RegularGraphsHaveTheTrianglesOfUniformOnes) {
  constexpr int kGraphs = 400;
  double triangles = 0;
  for (int seed = 0; seed < kGraphs; ++seed) {
    const Pairs pairs = pairs_of("regular:500:4", 500, seed);
    for (auto a = pairs.begin(); a != pairs.end(); ++a) {
      for (auto b = std::next(a); b != pairs.end() && b->first == a->first; ++b) {
        triangles += pairs.count({a->second, b->second});
      }
    }
  }
  EXPECT_NEAR(triangles, 4.5 * kGraphs, 5 * std::sqrt(4.5 * kGraphs));
}

TEST(GeneratedGraph, GnpGivesEachSmallGraphItsProbability) {
  constexpr int kGraphs = 30'000;
  std::map<Pairs, int> counts;
  for (int seed = 0; seed < kGraphs; ++seed) ++counts[pairs_of("gnp:4:1.6", 4, seed)];
  EXPECT_EQ(counts.size(), 64);
  for (const auto& [pairs, count] : counts) {
    expect_binomial(count, kGraphs, std::pow(0.4, pairs.size()) * std::pow(0.6, 6 - pairs.size()));
  }
}

TEST(GeneratedGraph, SparseGnpHasPoissonDegrees) {
  constexpr Spin kSize = 100'000;
  const Pairs pairs = pairs_of("gnp:100000:2.5", kSize);
  expect_binomial(pairs.size(), kSize * (kSize - 1.0) / 2, 2.5 / kSize);
  const std::vector<int> degrees = degrees_of(pairs, kSize);
  for (int k = 0; k < 9; ++k) {
    expect_binomial(std::ranges::count(degrees, k), kSize,
                    std::exp(-2.5) * std::pow(2.5, k) / std::tgamma(k + 1));
  }
}

TEST(GeneratedGraph, GnpReachesTheEmptyAndTheCompleteGraph) {
  for (const std::string degree : {"0", "1e-300", "4e-323"}) {
    EXPECT_TRUE(pairs_of("gnp:9:" + degree, 9).empty());
  }
  EXPECT_EQ(pairs_of("gnp:9:9", 9).size(), 36);
  EXPECT_TRUE(pairs_of("gnp:1:1", 1).empty());
}

}  // namespace
}  // namespace spinbound
