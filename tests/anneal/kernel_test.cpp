#include "engines/anneal/kernel.hpp"

#include <bit>
#include <numeric>

#include "engines/anneal/batch.hpp"
#include "engines/anneal/plain_pass.hpp"
#include "engines/anneal/tuning.hpp"
#include "model/problem.hpp"
#include "spinbound/generate.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

Graph graph_from(const Recipe& recipe) { return prepare(data_of(generate(recipe)), 1, 1).graph; }

/// The generator, with a counter that starts at 1.
struct Sfc64 {
  std::uint64_t operator()() {
    const std::uint64_t word = a + b + counter++;
    std::tie(a, b, c) = std::tuple(b ^ b >> 11, 9 * c, std::rotl(c, 24) + word);
    return word;
  }

  std::uint64_t a = 1, b = 2, c = 3, counter = 1;
};

TEST(AnnealKernel, NoiseIsSfc64InEachStream) {
  Sfc64 known;
  for (int i = 1; i < 100; ++i) known();
  ASSERT_EQ(known(), 0x9194199ca0671fa1) << "the hundredth word of NumPy's, from that state";

  for_each_instruction_set([] {
    RandomStream seeds({3, 4}, Purpose::kAnneal);
    std::array<Sfc64, Noise::kStreams> streams;
    for (const auto word : {&Sfc64::a, &Sfc64::b, &Sfc64::c}) {
      for (Sfc64& stream : streams) stream.*word = seeds.bits();
    }
    std::array<std::uint64_t, 5 * Noise::kStreams> words{};
    Noise noise({3, 4});
    for (int fill = 0; fill < 2; ++fill) {
      noise.fill(words);
      for (std::size_t i = 0; i < words.size(); ++i)
        ASSERT_EQ(words[i], streams[i % Noise::kStreams]());
    }
  });
}

TEST(AnnealKernel, SomeLanesComeWithTheirChance) {
  Noise noise({1, 1});
  for (const double chance : {0.0, 0.003, 0.3, 0.5, 0.97, 1.0}) {
    constexpr double kTrials = 32 * 20'000;
    double hits = 0;
    for (int i = 0; i < 20'000; ++i) hits += std::popcount(noise.some_of(0xffffffff, chance));
    EXPECT_NEAR(hits, chance * kTrials, 5 * std::sqrt(kTrials * chance * (1 - chance)));
  }
}

/// With a second copy of the noise, each flip can be worked out again from all 69 bits.
void expect_flips_of_full_numbers(const Landscape& landscape) {
  const Graph& graph = landscape.graph;
  const WholeTerms& terms = landscape.terms;
  Replicas replicas{fair_coins(graph.size(), {1, 0})};
  Noise noise({1, 0});
  Noise copy({1, 0});
  Cells cells;
  for (int pass = 0; pass < scaled(100); ++pass) {
    const double beta = std::array{0.0, 1e-9, 0.003, 0.03, 0.3, 1.0, kMostMix}[pass % 7];
    const int bath = pass % 2;
    Buffer<Lanes> spins = replicas.spins;
    take_pass({landscape, {}, {beta, 0}, bath == 1 ? Rule::kHeatBath : Rule::kMetropolis}, replicas,
              noise);
    cells.fill(graph.size(), copy);
    for (std::size_t entry = 0; entry < graph.size() * kBatchSize; ++entry) {
      const Spin v = landscape.order[entry / kBatchSize];
      const int lane = lane_of(static_cast<int>(entry % kBatchSize));
      const auto value = [&](Spin u) { return has_lane(spins[u], lane) ? 1 : -1; };
      long double field = terms.field[v];
      for (const Arc arc : graph.arcs(v)) field += terms.coupling[arc] * value(graph.to[arc]);
      const long double odds = std::exp(2 * beta * terms.unit * value(v) * field);
      const long double cell = cells[entry];
      if ((cell + copy.detail(entry)) / 0x1p16L * (bath + odds) < 1) spins[v] ^= Lanes{1} << lane;
    }
    ASSERT_EQ(spins, replicas.spins) << "at beta " << beta;
  }
}

TEST(AnnealKernel, EveryFlipIsThatOfItsFullUniformNumber) {
  const spinbound::Run run({});
  for (const char* law : {"gaussian:1", "gaussian:150"}) {
    const Graph graph = graph_from({"regular:64:3", law, law});
    for (const Grain grain : {Grain::kCoarse, Grain::kFine}) {
      const Landscape landscape(graph, grain == Grain::kCoarse ? kInfinity : 0, run);
      ASSERT_EQ(landscape.grain, grain);
      for_each_instruction_set([&] { expect_flips_of_full_numbers(landscape); });
    }
  }
}

TEST(AnnealKernel, RoundedTermsAndTheirResidualGiveTheLogWeight) {
  for (const char* coupling : {"gaussian:1e-200", "gaussian:1", "bimodal:1000.1"}) {
    const Graph graph = graph_from({"regular:300:20", coupling, "gaussian:1e-3"});
    const spinbound::Run run({});
    for (const double most_roughness : {0.0, kInfinity}) {
      const Landscape landscape(graph, most_roughness, run);
      const Buffer<Lanes> spins = fair_coins(graph.size(), {2, 0});
      const LaneSums rounded = log_weights(graph, landscape.terms, spins);
      const LaneSums residual = log_weights(graph, landscape.residual, spins);
      for (int lane = 0; lane < kBatchSize; ++lane) {
        State state(graph.size());
        for (const Spin v : graph.spins()) state[v] = has_lane(spins[v], lane) ? 1 : -1;
        const double truth = log_weight(graph, state, 1).value();
        EXPECT_NEAR(truth - rounded[lane] * landscape.terms.unit,
                    residual[lane] * landscape.residual.unit,
                    landscape.slack + 4 * kRoundoff * std::abs(truth));
        EXPECT_LT(std::abs(residual[lane] * landscape.residual.unit), 5 * landscape.roughness);
      }
      EXPECT_LT(landscape.slack, 1e-2 * landscape.terms.unit);
    }
  }
}

TEST(AnnealKernel, TermsThatACoarseGrainCannotHoldGetAFineOne) {
  const spinbound::Run run({});
  const auto grain_of = [&](const Recipe& recipe) {
    return Landscape(graph_from(recipe), kInfinity, run).grain;
  };
  EXPECT_EQ(grain_of({"tree:8000:1", "1e-300", "0"}), Grain::kCoarse);
  EXPECT_EQ(grain_of({"tree:9000:1", "1e-300", "0"}), Grain::kFine);
  EXPECT_EQ(grain_of({"square:4", "500", "0", true}), Grain::kCoarse);
  EXPECT_EQ(grain_of({"square:4", "520", "0", true}), Grain::kFine);
}

/// Each field is under half a unit, and together they favour one phase by e^8.
TEST(AnnealKernel, CoarseRoundingKeepsManyTinyFields) {
  const Graph graph = graph_from({"square:200", "1", "0.0001", true});
  const spinbound::Run run({});
  const Landscape landscape(graph, kHarmlessRoughness, run);
  ASSERT_GT(landscape.terms.unit, 2e-4);
  const auto& fields = landscape.terms.field;
  EXPECT_NEAR(std::reduce(fields.begin(), fields.end()) * landscape.terms.unit, 4,
              4 * landscape.roughness);
  EXPECT_LT(landscape.roughness, 0.03);
}

void expect_the_bits_of_a_plain_pass(const Landscape& landscape, const TabledTerms& base) {
  const Graph& graph = landscape.graph;
  const auto after_passes = [&](decltype(&take_pass) take) {
    Replicas replicas{fair_coins(graph.size(), {1, 0})};
    for (Lanes& spin : replicas.spins) spin |= 1;
    replicas.model = log_weights(graph, landscape.terms, replicas.spins);
    Noise noise({1, 0});
    for (int pass = 0; pass <= 6; ++pass) {
      const Rule rule = pass % 2 == 0 ? Rule::kHeatBath : Rule::kMetropolis;
      take({landscape, base, {1 - pass / 6.0, 0.1}, rule}, replicas, noise);
    }
    EXPECT_EQ(replicas.model, log_weights(graph, landscape.terms, replicas.spins));
    return std::pair(replicas.spins, replicas.base);
  };
  const auto plain = after_passes(take_plain_pass);
  for_each_instruction_set([&] { EXPECT_EQ(after_passes(take_pass), plain); });
}

/// In a lane that is all +1, the first model has local fields at their limit, and second digits
/// that overflow unless they are carried.
TEST(AnnealKernel, EveryKindOfPassOnEveryInstructionSetGivesTheSameBits) {
  const std::array<Recipe, 3> recipes{Recipe{"regular:151:150", "0.0264585", "gaussian:0.001"},
                                      {"regular:70:65", "gaussian:0.2", "gaussian:0.5"},
                                      {"gnp:130:4", "gaussian:1", "gaussian:1"}};
  for (const Recipe& recipe : recipes) {
    const Graph graph = graph_from(recipe);
    for (const double dense_degree : {12.0, 1e9}) {
      Tuning tuning;
      tuning.change<KernelTuning>().dense_degree = dense_degree;
      const spinbound::Run run({}, tuning);
      for (const double most_roughness : {0.0, kInfinity}) {
        const Landscape landscape(graph, most_roughness, run);
        EXPECT_EQ(landscape.quads.are_shared(), graph.to.size() > dense_degree * graph.size());
        const Buffer<double> ties(graph.to.size(), -1);
        expect_the_bits_of_a_plain_pass(landscape, {});
        expect_the_bits_of_a_plain_pass(landscape, landscape.tabulate({graph, graph.field}));
        expect_the_bits_of_a_plain_pass(landscape, landscape.tabulate({graph, graph.field, ties}));
      }
    }
  }
}

}  // namespace
}  // namespace spinbound::testing
