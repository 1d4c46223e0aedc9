// Small models are narrow, so `auto` never needs a cutset for them. These tests force one.
#include "methods/cutset/cutset.hpp"

#include "model/problem.hpp"
#include "support/each_model.hpp"
#include "support/small_tuning.hpp"

namespace spinbound::testing {
namespace {

TEST(Cutset, EnclosesLogZAtAnyEffortAndWhenCutShort) {
  for_each_model(5, 2400, 14, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
    const CutsetLevel level{.ranking = {.belief_rounds = static_cast<int>(rng() % 4),
                                        .range_rounds = static_cast<int>(rng() % 2 * 3),
                                        .stages = static_cast<int>(1 + rng() % 3),
                                        .pilot_nodes = rng() % 2 * 10,
                                        .pilot_trust = 0.5F,
                                        .pilot_pinned = 0.3F,
                                        .pilot_rounds = 2},
                            .reach = 100,
                            .free_share = static_cast<double>(rng() % 5) / 4,
                            .cluster = static_cast<std::uint32_t>(rng() % 4),
                            .table_width = static_cast<int>(rng() % 4),
                            .batches = static_cast<int>(rng() % 2 * 4),
                            .reduces = rng() % 2 == 0,
                            .sided = rng() % 2 == 0,
                            .windows = true};
    spinbound::Run run({.threads = 1}, rng() % 2 == 0 ? Tuning() : small_tuning(rng));
    if (rng() % 4 == 0) run.stop_after_polls(static_cast<std::int64_t>(rng() % 24));
    Cutset cutset(problem.graph, level, std::array{1.0, 1e-3, 1e-14}[rng() % 3], run);
    ASSERT_TRUE(cutset.is_made() || run.stopped());
    if (!cutset.is_made()) return;
    const auto check = [&] {
      const Interval log_z = problem.model_log_z(cutset.log_z());
      EXPECT_TRUE(encloses(log_z, truth.log_z()));
      EXPECT_TRUE(std::isfinite(log_z.width()));
    };
    cutset.terms().refine(0, kInfinity, check);
    check();
  });
}

/// Reaches past the size at which a sample of the terms sets the floor.
TEST(Cutset, AgreesWithEliminationOnALongStrip) {
  for (const bool glass : {false, true}) {
    const Model strip =
        lattice_spec({.width = 5, .height = 20'000, .field_sd = 5, .glass = glass}).model();
    const LogZ exact = log_z(strip, {.eps = 1e-6, .method = Method::eliminate});
    ASSERT_TRUE(exact.reached);
    for (const Method method : {Method::cutset, Method::walk}) {
      const LogZ walked = log_z(strip, {.eps = 0.02, .method = method});
      EXPECT_TRUE(walked.reached);
      EXPECT_LE(walked.lower, exact.upper);
      EXPECT_GE(walked.upper, exact.lower);
    }
  }
}

/// A series reduction rounds more than this, so it must not be used on the way to such a goal.
TEST(Cutset, ReachesAGoalNearTheRoundingOfElimination) {
  const Model strip = lattice_spec({.width = 4, .height = 500, .field_sd = 9}).model();
  const LogZ exact = log_z(strip, {.method = Method::eliminate});
  const double eps = 2 * (exact.upper - exact.lower);
  EXPECT_TRUE(log_z(strip, {.eps = eps, .method = Method::cutset}).reached);
}

TEST(Cutset, GivesTheSameBitsOnAnyNumberOfThreads) {
  const Model model = lattice_spec({.width = 200, .height = 200, .field_sd = 5}).model();
  const LogZ one = log_z(model, {.threads = 1});
  const Marginals marginals_one = marginals(model, {.eps = 1e-2, .threads = 1});
  ASSERT_TRUE(one.reached);
  for (const int threads : {2, 5}) {
    const LogZ many = log_z(model, {.threads = threads});
    EXPECT_EQ(many.lower, one.lower);
    EXPECT_EQ(many.upper, one.upper);
    EXPECT_EQ(many.estimate, one.estimate);
    const Marginals marginals_many = marginals(model, {.eps = 1e-2, .threads = threads});
    for (std::size_t v = 0; v < model.size(); ++v) {
      ASSERT_EQ(marginals_many.spins[v].lower, marginals_one.spins[v].lower);
      ASSERT_EQ(marginals_many.spins[v].upper, marginals_one.spins[v].upper);
    }
  }
}

}  // namespace
}  // namespace spinbound::testing
