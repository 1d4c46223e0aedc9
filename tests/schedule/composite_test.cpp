// Models that are easy piece by piece, through `auto`. Elimination of the whole is the reference.
#include <gmock/gmock.h>

#include <set>

#include "model/clusters.hpp"
#include "model/separators.hpp"
#include "model/split.hpp"
#include "query/query.hpp"
#include "spinbound/generate.hpp"
#include "support/enumeration.hpp"
#include "support/small_tuning.hpp"
#include "sweep/flat_models.hpp"

namespace spinbound::testing {
namespace {

using ::testing::AnyOf;
using ::testing::ElementsAre;
using ::testing::IsEmpty;

constexpr int kSide = 12;
constexpr int kSites = kSide * kSide;
constexpr int kMiddle = kSites / 2 + kSide / 2;

Spec plain_lattice(std::uint64_t seed = 1) {
  return lattice_spec({.width = kSide, .height = kSide, .field_sd = 1}, seed);
}

Spec with_edges(Spec spec, const std::vector<Spec::Coupling>& more) {
  spec.couplings.insert(spec.couplings.end(), more.begin(), more.end());
  return spec;
}

Spec with_hub(Spec spec) {
  for (int v = 0; v < spec.size; ++v) spec.couplings.push_back({v, spec.size, v % 3 * 0.1 - 0.09});
  ++spec.size;
  return spec;
}

Spec two_lattices(const std::vector<Spec::Coupling>& between) {
  return with_edges(beside(plain_lattice(), plain_lattice(2)), between);
}

Graph graph_of(const Spec& spec) { return prepare(data_of(spec.model()), 1, 1).graph; }

const std::vector<Spec::Coupling> kLongEdges{{14, 129, 0.7}, {22, 110, -1.2}};
const std::vector<Spec::Coupling> kBridge{{kMiddle, kSites + kMiddle, -0.8}};
const std::vector<Spec::Coupling> kRungs{{kMiddle, kSites + kMiddle, -0.8},
                                         {kMiddle + 1, kSites + kMiddle + 1, 0.5}};

TEST(Parts, HangOnTheLargestBlockAndComeBeforeTheirParents) {
  // A triangle, a bridge, and a ring of five.
  const Spec spec{.size = 8,
                  .couplings = {{0, 1, 1},
                                {1, 2, 1},
                                {0, 2, 1},
                                {2, 3, 1},
                                {3, 4, 1},
                                {4, 5, 1},
                                {5, 6, 1},
                                {6, 7, 1},
                                {3, 7, 1}}};
  const Parts parts = split_at_cut_vertices(graph_of(spec));
  ASSERT_EQ(parts.size(), 3);
  EXPECT_THAT(parts[0].spins, ElementsAre(0, 1, 2));
  EXPECT_THAT(parts[0].boundary, ElementsAre(2));
  EXPECT_THAT(parts[1].spins, ElementsAre(2, 3));
  EXPECT_THAT(parts[1].boundary, ElementsAre(3));
  EXPECT_THAT(parts[2].spins, ElementsAre(3, 4, 5, 6, 7));
  EXPECT_THAT((std::array{parts[0].parent, parts[1].parent, parts[2].parent}),
              ElementsAre(1, 2, kNoPart));
  EXPECT_THAT(split_at_cut_vertices(graph_of(plain_lattice())), IsEmpty());
}

TEST(Parts, AreThoseThatTakingOutEachSpinShows) {
  Rng rng(1);
  const auto count_without = [](Graph graph, Spin gone) {
    State marked(graph.size(), 0);
    if (gone != kNoSpin) marked[gone] = 1;
    remove_spins(graph, marked);
    const Buffer<Spin> roots = label_components(graph, 1);
    return std::set(roots.begin(), roots.end()).size();
  };
  std::array<int, 3> seen{};  // In pieces, with a cut vertex, and with none.
  for (int trial = 0; trial < scaled(300); ++trial) {
    // With short edges, most spins have an earlier neighbour and a later one.
    Spec spec{.size = 3 + trial % 6};
    for (int v = 0; v < spec.size; ++v) {
      for (int u = std::max(v - 3, 0); u < v; ++u) {
        if (rng() % 5 < 3) spec.couplings.push_back({u, v, 1});
      }
    }
    const Graph graph = graph_of(spec);
    const std::size_t count = count_without(graph, kNoSpin);
    ASSERT_EQ(Components(graph, 1).count(), count);
    bool has_cut = false;
    for (const Spin v : graph.spins()) has_cut |= count_without(graph, v) > 1;
    if (count == 1) {
      ASSERT_EQ(split_at_cut_vertices(graph).empty(), !has_cut);
    }
    ++seen[count > 1 ? 0 : has_cut ? 1 : 2];
  }
  EXPECT_GT(std::ranges::min(seen), scaled(300) / 20);
}

TEST(Separators, AreFoundWhereTheyAreAndNowhereElse) {
  spinbound::Run run({});
  EXPECT_THAT(find_hubs(graph_of(with_hub(plain_lattice())), 16, 6), ElementsAre(kSites));
  const Graph strays = graph_of(with_edges(plain_lattice(), kLongEdges));
  EXPECT_THAT(find_stray_ends(strays, 6, run), ElementsAre(AnyOf(14, 129), AnyOf(22, 110)));
  EXPECT_THAT(find_stray_ends(strays, 1, run), IsEmpty());
  const auto rung = AnyOf(kMiddle, kMiddle + 1, kSites + kMiddle, kSites + kMiddle + 1);
  EXPECT_THAT(find_separator(graph_of(two_lattices(kRungs)), 16, 4, run), ElementsAre(rung, rung));
  for (const char* family : {"square:30", "cubic:8", "regular:500:3", "regular:30:29"}) {
    const Graph graph = prepare(data_of(generate({family})), 1, 1).graph;
    EXPECT_THAT(find_hubs(graph, 16, 6), IsEmpty()) << family;
    EXPECT_THAT(find_stray_ends(graph, 6, run), IsEmpty()) << family;
    EXPECT_THAT(find_separator(graph, 16, 4, run), IsEmpty()) << family;
  }
}

TEST(Separators, SoonGiveUpOnAGraphWithFewShortCycles) {
  const Graph graph = prepare(data_of(generate({"regular:5000:10"})), 1, 1).graph;
  spinbound::Run run({});
  EXPECT_THAT(find_stray_ends(graph, 6, run), IsEmpty());
  EXPECT_LT(run.work(), 2 * graph.extent());
}

struct CompositeKind {
  const char* name;
  Spec spec;

  friend void PrintTo(const CompositeKind& kind, std::ostream* out) { *out << kind.name; }
};

/// Runs in which tables look as costly as on a wide lattice.
class Composite : public ::testing::TestWithParam<CompositeKind> {
 protected:
  Composite() {
    tuning_.change<EliminationTuning>().cheap_work = 0;
    tuning_.change<TableTuning>().entry_work = 1e4;
  }

  /// `solve(run)` must reach its goal within 30 times the work that the plain lattice takes.
  template <class Solve>
  auto in_proportion(const Solve& solve) {
    spinbound::Run plain({.time_limit = 0}, tuning_);
    EXPECT_TRUE(solve(data_of(plain_lattice().model()), plain).reached);
    spinbound::Run run({.time_limit = 0}, tuning_);
    auto result = solve(data_of(model_), run);
    EXPECT_TRUE(result.reached) << result.advice;
    EXPECT_LT(run.work(), 30 * plain.work());
    return result;
  }

  static constexpr double kExact = 1e-9;
  const Options by_tables_{.eps = kExact, .method = Method::eliminate};
  const Model model_ = GetParam().spec.model();
  Tuning tuning_;
};

void expect_holds(const Bounds& bounds, const Bounds& exact) {
  EXPECT_LE(bounds.lower, exact.upper);
  EXPECT_GE(bounds.upper, exact.lower);
}

TEST_P(Composite, LogZ) {
  expect_holds(in_proportion([](const ModelData& data, auto& run) {
                 return solve_log_z(prepare(data, 1, 1), run);
               }),
               log_z(model_, by_tables_));
}

TEST_P(Composite, MarginalsAndPairs) {
  const Marginals found = in_proportion(
      [](const ModelData& data, auto& run) { return solve_marginals(data, {.edges = true}, run); });
  const Marginals exact = marginals(model_, by_tables_, {.edges = true});
  for (std::size_t i = 0; i < exact.spins.size(); ++i)
    expect_holds(found.spins.at(i), exact.spins[i]);
  for (std::size_t i = 0; i < exact.pairs.size(); ++i)
    expect_holds(found.pairs.at(i), exact.pairs[i]);
}

TEST_P(Composite, APairFromEndToEnd) {
  const MarginalQuery query{.spins = {{}}, .pairs = {{"0", model_.label(model_.size() - 2)}}};
  spinbound::Run run({.time_limit = 0}, tuning_);
  const Marginals found = solve_marginals(data_of(model_), query, run);
  EXPECT_TRUE(found.reached);
  expect_holds(found.pairs.at(0), marginals(model_, by_tables_, query).pairs.at(0));
}

TEST_P(Composite, SamplesAreTheSameOnAnyThreadsAndFollowTheMarginals) {
  constexpr int kCount = 1000;
  const auto totals_on = [&](int threads) {
    spinbound::Run run({.threads = threads}, tuning_);
    std::vector<double> totals(model_.size());
    const auto add = [&](auto state) {
      for (std::size_t v = 0; v < totals.size(); ++v) totals[v] += state[v] > 0 ? 1 : 0;
    };
    EXPECT_TRUE(solve_sample(data_of(model_), {kCount, 1}, add, run).reached);
    return totals;
  };
  const std::vector<double> totals = totals_on(1);
  EXPECT_EQ(totals, totals_on(3));
  for (const SpinMarginal& p : marginals(model_, by_tables_).spins) {
    const double variance = kCount * p.estimate * (1 - p.estimate);
    EXPECT_NEAR(totals[p.spin], kCount * p.estimate, 5 * std::sqrt(variance) + 3);
  }
}

TEST_P(Composite, GroundState) {
  spinbound::Run run({}, tuning_);
  const GroundState found = solve_ground_state(data_of(model_), {}, run);
  EXPECT_TRUE(found.optimal);
  EXPECT_NEAR(found.log_weight, ground_state(model_, by_tables_).log_weight, kExact);
}

INSTANTIATE_TEST_SUITE_P(Kinds, Composite,
                         ::testing::Values(CompositeKind{"Union", two_lattices({})},
                                           CompositeKind{"Bridge", two_lattices(kBridge)},
                                           CompositeKind{"Rungs", two_lattices(kRungs)},
                                           CompositeKind{"Hub", with_hub(plain_lattice())},
                                           CompositeKind{"LongEdges",
                                                         with_edges(plain_lattice(), kLongEdges)}));

TEST(ManyParts, CostNoMoreThanOneGraphOfTheirSize) {
  const auto work_of = [](bool are_joined) {
    Spec spec{.size = 60'000};
    for (int v = 0; v < spec.size; v += 3) {
      spec.couplings.insert(spec.couplings.end(),
                            {{v, v + 1, 1}, {v + 1, v + 2, -1}, {v, v + 2, 0.5}});
      if (are_joined && v > 0) spec.couplings.push_back({v - 1, v, 1});
    }
    spinbound::Run run({});
    EXPECT_TRUE(solve_log_z(prepare(data_of(spec.model()), 1, 1), run).reached);
    return run.work();
  };
  EXPECT_LT(work_of(false), 1.2 * work_of(true));
}

TEST(ManyParts, DoNotHideALatticeAmongThem) {
  Spec dust{.size = 90'000};
  for (int v = 0; v < dust.size; v += 3) {
    dust.couplings.insert(dust.couplings.end(),
                          {{v, v + 1, 1}, {v + 1, v + 2, -1}, {v, v + 2, 0.5}});
  }
  const Spec lattice = lattice_spec({.width = 30, .height = 30, .field_sd = 1});
  const auto work_of = [](const Spec& spec) {
    spinbound::Run run({.time_limit = 0});
    EXPECT_TRUE(solve_marginals(data_of(spec.model()), {}, run).reached);
    EXPECT_TRUE(solve_log_z(prepare(data_of(spec.model()), 1, 1), run).reached);
    return run.work();
  };
  EXPECT_LT(work_of(beside(dust, lattice)), 3 * (work_of(dust) + work_of(lattice)));
}

TEST(ManyParts, AHardOneDoesNotHoldTheOthersUp) {
  const Spec easy = plain_lattice();
  Spec hard{.size = 300};
  Rng rng(1);
  for (int i = 0; i < 10 * hard.size; ++i) {
    hard.couplings.push_back({i % hard.size, static_cast<int>(rng() % hard.size), i % 2 - 0.5});
  }
  spinbound::Run run({.threads = 1});
  run.stop_after_polls(2000);
  const Marginals found = solve_marginals(data_of(beside(hard, easy).model()), {}, run);
  EXPECT_FALSE(found.reached);
  for (int v = 0; v < easy.size; ++v) EXPECT_LE(half_width(found.spins[hard.size + v]), 1e-4);
}

TEST(DenseGraphs, AreLeftToMethodsThatFitInMemory) {
  const Model model = generate({"regular:300:299", "gaussian:0.1"});
  for (const Method method : {Method::walk, Method::cutset, Method::mini_buckets}) {
    spinbound::Run run({.method = method, .max_memory = 1 << 16});
    EXPECT_THAT(solve_log_z(prepare(data_of(model), 1, 1), run).advice,
                ::testing::HasSubstr("memory limit"));
    EXPECT_EQ(run.work(), 0);
  }
}

}  // namespace
}  // namespace spinbound::testing
