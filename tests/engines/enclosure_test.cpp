// The one promise: every interval of every method contains the true value.
#include "solve/solve.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

constexpr std::array kMethods{Method::automatic, Method::walk, Method::eliminate};

void expect_enclosures(const Spec& spec, const Enumeration& truth, const Options& options,
                       std::int64_t polls = -1) {
  SCOPED_TRACE(::testing::Message() << "method " << static_cast<int>(options.method) << ", eps "
                                    << *options.eps << ", polls " << polls);
  const Model model = spec.model();
  spinbound::Run first(options);
  first.stop_after_polls(polls);
  const LogZ log_z = solve_log_z(prepare(data_of(model), spec.beta, 1), first);
  EXPECT_TRUE(encloses(log_z, truth.log_z()));
  EXPECT_EQ(log_z.reached, half_width(log_z) <= *options.eps);
  EXPECT_EQ(log_z.reached, log_z.advice.empty());

  spinbound::Run second(options);
  second.stop_after_polls(polls);
  MarginalQuery query{.edges = true};
  for (int u = 0; u < spec.size && spec.couplings.size() % 2 == 0; u += 2) {
    query.pairs.emplace_back(std::to_string(u), std::to_string((u * 3 + 1) % spec.size));
  }
  const Marginals marginals = solve_marginals(data_of(model), query, second);
  ASSERT_GE(marginals.pairs.size(), query.pairs.size() + std::min<int>(spec.couplings.size(), 1));
  for (const PairMean& pair : marginals.pairs) {
    EXPECT_TRUE(encloses(pair, truth.pair(pair.u, pair.v))) << "pair " << pair.u << ":" << pair.v;
  }
  ASSERT_EQ(marginals.spins.size(), spec.size);
  for (int v = 0; v < spec.size; ++v) {
    EXPECT_TRUE(encloses(marginals.spins[v], truth.plus(v))) << "spin " << v;
  }
}

TEST(Enclosure, HoldsForEveryMethodAndAccuracy) {
  for_each_model(1, 3000, 14, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    for (const Method method : kMethods) {
      const double eps = std::array{3.0, 0.1, 1e-3, 1e-9, 1e-300}[rng() % 5];
      expect_enclosures(spec, truth,
                        {.eps = eps, .beta = spec.beta, .method = method, .threads = 1});
    }
  });
}

TEST(Enclosure, HoldsWhenARunIsCutShort) {
  for_each_model(2, 900, 12, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    for (const Method method : kMethods) {
      const Options options{.eps = 1e-9, .beta = spec.beta, .method = method, .threads = 1};
      expect_enclosures(spec, truth, options, static_cast<std::int64_t>(rng() % 8));
    }
  });
}

TEST(Enclosure, HoldsWithAlmostNoMemory) {
  for_each_model(3, 600, 12, [](const Spec& spec, const Enumeration& truth, Rng& rng) {
    for (const Method method : kMethods) {
      Options options{.eps = 1e-9, .beta = spec.beta, .method = method, .threads = 1};
      options.max_memory = std::size_t{1} << rng() % 14;
      expect_enclosures(spec, truth, options);
    }
  });
}

TEST(Enclosure, IsSharpOnModerateModels) {
  Rng rng(4);
  for (int i = 0; i < scaled(300); ++i) {
    const Spec spec = random_spec(rng, 10, Sizes::kModerate);
    SCOPED_TRACE(spec.text());
    for (const Method method : kMethods) {
      const Options options{.eps = 1e-10, .beta = spec.beta, .method = method, .threads = 1};
      ASSERT_TRUE(log_z(spec.model(), options).reached);
      const MarginalQuery query{.edges = true, .pairs = {{"0", std::to_string(spec.size - 1)}}};
      ASSERT_TRUE(marginals(spec.model(), options, query).reached);
    }
  }
}

}  // namespace
}  // namespace spinbound::testing
