// Splits of small graphs, of every kind and at any spins, against enumeration.
#include "schedule/split/split.hpp"

#include "support/each_model.hpp"
#include "support/methods.hpp"
#include "support/small_tuning.hpp"
#include "support/statistics.hpp"

namespace spinbound::testing {
namespace {

/// Small cliques, each of which shares one spin with those before it.
Spec tree_of_cliques(Rng& rng, int size, double deviation) {
  std::normal_distribution<double> normal(0, deviation);
  Spec spec{.size = size};
  for (int v = 0; v < size; ++v) spec.fields.push_back({v, normal(rng)});
  for (int next = 1; next < size;) {
    std::vector<int> clique{static_cast<int>(rng() % next)};
    for (auto more = 2 + rng() % 3; more > 0 && next < size; --more, ++next) {
      for (const int u : clique) spec.couplings.push_back({u, next, normal(rng)});
      clique.push_back(next);
    }
  }
  return spec;
}

Parts any_parts(const Graph& graph, Rng& rng) {
  const Components components(graph, 1);
  if (components.count() != 1) return components.parts(rng() % 3, 2);
  if (Parts blocks = split_at_cut_vertices(graph); !blocks.empty() && rng() % 4 != 0) return blocks;
  std::vector<Spin> pins(graph.size());
  std::iota(pins.begin(), pins.end(), 0);
  std::ranges::shuffle(pins, rng);
  pins.resize(std::min<std::size_t>(1 + rng() % 3, pins.size()));
  return split_at(graph, pins);
}

/// One run on a split that the test has chosen, with any method and settings, and maybe cut short.
class SplitTrial {
 public:
  SplitTrial(const std::vector<Method>& methods, Rng& rng, bool may_stop = true)
      : run({.method = methods[rng() % methods.size()], .threads = 1, .time_limit = 1e6},
            small_tuning(rng)),
        rng_(rng) {
    if (may_stop && rng() % 3 == 0) run.stop_after_polls(static_cast<std::int64_t>(rng() % 150));
  }

  template <class SomeTargets>
  void solve(SomeTargets& targets) {
    if (targets.graph().size() == 0) return;
    const auto split = make_split(targets, {any_parts(targets.graph(), rng_), 1, scheduler_});
    while (targets.graph().size() > 0 && !targets.is_done() && !run.stopped() &&
           !split->forecast().empty()) {
      split->advance(rng_() % 2 == 0 ? 1 : kInfinity);
    }
  }

  spinbound::Run run;

 private:
  Rng& rng_;
  MainScheduler scheduler_{run};
};

/// Any model, and then one that is all cut vertices.
template <class Check>
void for_each_split_model(std::uint64_t seed, int count, const Check& check) {
  for_each_model(seed, count, 10, [&](const Spec& spec, const Enumeration& truth, Rng& rng) {
    check(spec, truth, rng);
    const Spec tree = tree_of_cliques(rng, 11, rng() % 4 == 0 ? 30 : 0.8);
    SCOPED_TRACE(tree.text());
    check(tree, Enumeration(tree), rng);
  });
}

double some_goal(Rng& rng) { return std::array{30.0, 1.0, 0.1, 1e-3, 1e-8}[rng() % 5]; }

TEST(Split, EnclosesLogZ) {
  int reached = 0;
  for_each_split_model(40, 600, [&](const Spec& spec, const Enumeration& truth, Rng& rng) {
    SplitTrial trial(log_z_methods(), rng);
    LogZTargets targets(prepare(data_of(spec.model()), spec.beta, 1), some_goal(rng), trial.run);
    trial.solve(targets);
    EXPECT_TRUE(encloses(targets.bounds(), truth.log_z()));
    reached += targets.is_done() ? 1 : 0;
  });
  EXPECT_GT(reached, scaled(600));
}

TEST(Split, EnclosesMarginalsAndEdges) {
  int reached = 0;
  for_each_split_model(41, 600, [&](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
    const double goal = some_goal(rng) / 40;
    std::vector<Question> questions;
    for (const Spin u : problem.graph.spins()) {
      if (rng() % 4 != 0) questions.push_back({u, kNoSpin, goal});
      for (const Spin v : problem.graph.neighbours(u)) {
        if (rng() % 3 == 0) questions.push_back({u, v, goal});
      }
    }
    SplitTrial trial(marginal_methods(), rng);
    MarginalTargets targets(problem.graph, questions, trial.run);
    trial.solve(targets);
    const Buffer<Spin> spin = problem.model_spins();
    for (const Question& question : questions) {
      const Interval chance = problem.model_probability(question.answer);
      ASSERT_TRUE(question.is_pair() ? encloses(chance * 2 - Interval::exactly(1),
                                                truth.pair(spin[question.u], spin[question.v]))
                                     : encloses(chance, truth.plus(spin[question.u])));
    }
    reached += targets.is_done() ? 1 : 0;
  });
  EXPECT_GT(reached, scaled(600));
}

TEST(Split, BoundsTheBestState) {
  int proved = 0;
  for_each_split_model(42, 400, [&](const Spec& spec, const Enumeration& truth, Rng& rng) {
    const Problem problem = prepare(data_of(spec.model()), spec.beta, 1);
    SplitTrial trial(ground_state_methods(), rng);
    OptimumTargets targets(problem.graph, 1e-7, trial.run);
    trial.solve(targets);
    const OptimumTargets::Result best = targets.result();
    const Interval weight = log_weight(problem.graph, best.state, 1).bounds();
    EXPECT_TRUE(
        encloses(problem.model_log_z(weight + Interval{0, best.gap}), truth.max_log_weight()));
    proved += best.proved && best.gap < 1e-6 ? 1 : 0;
  });
  EXPECT_GT(proved, scaled(400));
}

TEST(Split, SamplesExactly) {
  Rng rng(43);
  for (int i = 0; i < std::max(scaled(24), 6); ++i) {
    const Spec spec = tree_of_cliques(rng, 7, 0.5);
    SCOPED_TRACE(spec.text());
    SplitTrial trial({Method::automatic, Method::walk, Method::eliminate}, rng, false);
    SampleTargets targets(prepare(data_of(spec.model()), 1, 1), State(spec.size, 0), {}, trial.run);
    trial.solve(targets);
    ASSERT_TRUE(targets.is_done());
    std::vector<double> counts(std::size_t{1} << spec.size);
    const auto count = [&](auto state) { ++counts[index_of(state)]; };
    ASSERT_EQ(draw_in_order(targets, spec.size, {1, 0}, 40'000, count, trial.run).count, 40'000);
    EXPECT_LT(chi_square_sigmas(counts, Enumeration(spec)), 5);
  }
}

}  // namespace
}  // namespace spinbound::testing
