#include "engines/eliminate/series.hpp"

#include "engines/eliminate/eliminator.hpp"
#include "engines/eliminate/planner.hpp"
#include "engines/eliminate/tuning.hpp"
#include "model/problem.hpp"
#include "support/each_model.hpp"
#include "support/transfer_matrix.hpp"

namespace spinbound::testing {
namespace {

struct Reduced {
  Interval log_z;  // Of the model.
  Spin core;       // How many spins were left.
};

std::optional<Reduced> reduce_and_eliminate(const Spec& spec, const Tuning& tuning = {}) {
  const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
  spinbound::Run run({}, tuning);
  SeriesReduction series(run);
  std::optional<Sum> log_z = series.reduce(problem.graph);
  if (!log_z) return std::nullopt;
  const Graph& core = series.core();
  if (core.size() > 0) {
    Planner planner(run);
    *log_z += Eliminator(run, 1).log_z(core, *planner.find(core, {.bytes = kInfinity})).value();
  }
  return Reduced{problem.model_log_z(log_z->bounds()), core.size()};
}

/// Two rails with rungs between them, which is what series reduction leaves nothing of.
Spec ladder(int length, double field_sd, double coupling) {
  return lattice_spec(
      {.width = 2, .height = length, .field_sd = field_sd, .coupling = coupling, .glass = true});
}

TEST(Series, MatchesEnumeration) {
  int with_core = 0;
  int refused = 0;
  for_each_model(21, 2400, 12, [&](const Spec& spec, const Enumeration& truth, Rng& rng) {
    Tuning tuning;
    tuning.change<TableTuning>().hub_degree = rng() % 2 == 0 ? 3 : 64;
    const std::optional<Reduced> reduced = reduce_and_eliminate(spec, tuning);
    refused += reduced ? 0 : 1;
    if (!reduced) return;
    with_core += reduced->core > 0 ? 1 : 0;
    EXPECT_TRUE(encloses(reduced->log_z, truth.log_z()));
  });
  EXPECT_GT(with_core, scaled(100));
  EXPECT_GT(refused, scaled(100));
}

TEST(Series, LeavesNothingOfALadderAtAnyStrengthThatItTakes) {
  for (const auto& [field_sd, coupling] :
       {std::pair{0.0, 0.1}, {1.0, 1.0}, {8.0, 1.0}, {3.0, 24.0}, {0.0, 49.9}, {20.0, 1e-9}}) {
    const Spec spec = ladder(300, field_sd, coupling);
    const Reduced reduced = reduce_and_eliminate(spec).value();
    EXPECT_EQ(reduced.core, 0);
    EXPECT_TRUE(encloses(reduced.log_z, TransferMatrix(spec).log_z()));
    EXPECT_LT(reduced.log_z.width(), 1e-9);
  }
}

TEST(Series, GivesTheSameBitsAfterAnyOtherGraph) {
  spinbound::Run run({});
  SeriesReduction reused(run);
  Rng rng(22);
  for (int i = 0; i < scaled(600); ++i) {
    const Spec spec = random_spec(rng, 12, static_cast<Sizes>(i % 3));
    const Graph graph = prepare(data_of(spec.model()), spec.beta, 1).graph;
    SeriesReduction fresh(run);
    const std::optional<Sum> expected = fresh.reduce(graph);
    const std::optional<Sum> found = reused.reduce(graph);
    ASSERT_EQ(found.has_value(), expected.has_value());
    if (!found || !expected) continue;
    EXPECT_EQ(found->bounds().lo, expected->bounds().lo);
    EXPECT_EQ(found->bounds().hi, expected->bounds().hi);
    EXPECT_EQ(reused.core().field, fresh.core().field);
    EXPECT_EQ(reused.core().coupling, fresh.core().coupling);
  }
}

TEST(Series, RefusesTermsThatCouldOverflow) {
  EXPECT_FALSE(reduce_and_eliminate(ladder(10, 0, 51)).has_value());
}

TEST(Series, KeepsTheCoreOfALattice) {
  const Spec spec = lattice_spec({.width = 5, .height = 40, .field_sd = 2, .glass = true});
  const Reduced reduced = reduce_and_eliminate(spec).value();
  EXPECT_EQ(reduced.core, 200 - 4);
  EXPECT_TRUE(encloses(reduced.log_z, TransferMatrix(spec).log_z()));
}

}  // namespace
}  // namespace spinbound::testing
