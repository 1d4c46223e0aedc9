#include <gmock/gmock.h>

#include <bit>

#include "generate/ensemble.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// Depends on every bit of the model.
std::uint64_t fingerprint(const Recipe& recipe) {
  std::uint64_t hash = 0;
  const auto mix = [&](std::uint64_t word) { hash = (std::rotl(hash, 23) ^ word) * 0x100000001B3; };
  const Model model = generate(recipe);
  for (const double h : data_of(model).field) mix(std::bit_cast<std::uint64_t>(h));
  for (const Edge& edge : data_of(model).edges) {
    mix(std::uint64_t{edge.u} << 32 | edge.v);
    mix(std::bit_cast<std::uint64_t>(edge.coupling));
  }
  return hash;
}

void expect_refused(const Recipe& recipe, const std::string& cause) {
  EXPECT_THAT([&] { generate(recipe); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(cause)))
      << recipe.graph << " " << recipe.field;
}

/// People publish seeds. If this fails, mend the code and not the numbers.
TEST(Recipe, SeedsGiveTheModelsThatTheyAlwaysHave) {
  EXPECT_EQ(fingerprint({"square:40x30", "1", "gaussian:5", false, 1}), 0x5CF2C8AFA48710D7U);
  EXPECT_EQ(fingerprint({"cubic:7", "bimodal:1", "uniform:2:mean=1", true, 2}),
            0xCF78FC65A1E2ADFEU);
  EXPECT_EQ(fingerprint({"tree:500", "gaussian:1:mean=0.5", "three-valued:4", false, 3}),
            0xEF7F5ACDAD845BFEU);
  EXPECT_EQ(fingerprint({"tree:3:4", "uniform:1", "bimodal:2:0.3", false, 4}), 0xCA1F9EC6C647D364U);
  EXPECT_EQ(fingerprint({"regular:500:5", "gaussian:1", "0", false, 5}), 0xBAB9B5F8D4EDA0B6U);
  EXPECT_EQ(fingerprint({"regular:40:21", "gaussian:1", "0", false, 6}), 0xEB6D2F95DD21D2DAU);
  EXPECT_EQ(fingerprint({"gnp:2000:3", "gaussian:1", "0.1", false, ~0ULL}), 0x88759834AB8DAB3DU);
}

TEST(Recipe, EachPartKeepsItsDrawWhenAnotherChanges) {
  const Model first = generate({"gnp:300:3", "1", "gaussian:1", false, 9});
  const Model second = generate({"gnp:300:3", "gaussian:1", "normal:2.7", false, 9});
  const ModelData& a = data_of(first);
  const ModelData& b = data_of(second);
  for (Spin v = 0; v < 300; ++v) EXPECT_EQ(2.7 * a.field[v], b.field[v]);
  EXPECT_TRUE(std::ranges::equal(a.edges, b.edges,
                                 [](Edge x, Edge y) { return x.u == y.u && x.v == y.v; }));
  EXPECT_EQ(data_of(generate({"tree:300", "-1", "gaussian:1", false, 9})).field, a.field);
}

TEST(Recipe, IsRandomWhenTheSeedMatters) {
  for (const char* graph : {"square:6", "tree:2:4", "tree:30", "regular:30:3", "regular:30:29",
                            "gnp:30:2", "gnp:30:0", "gnp:30:30"}) {
    for (const char* field : {"-2", "gaussian:0:mean=1", "uniform:1", "bimodal:1", "bimodal:1:0",
                              "bimodal:1:1", "three-valued:1:0", "three-valued:1:1"}) {
      const bool differ =
          fingerprint({graph, "1", field, false, 1}) != fingerprint({graph, "1", field, false, 2});
      EXPECT_EQ(Ensemble({graph, "1", field}).is_random(), differ) << graph << " " << field;
    }
  }
}

TEST(Recipe, BadGraphsAreRefusedWithTheCause) {
  expect_refused({""}, "graph '': expected chain:N, square:WxH");
  expect_refused({"square"}, "expected square:L or square:WxH");
  expect_refused({"square:2x3x4"}, "expected square:L or square:WxH");
  expect_refused({"square:4x"}, "expected a whole number");
  expect_refused({"cubic:0"}, "at least 1");
  expect_refused({"tree:0:3"}, "branching");
  expect_refused({"regular:5:3"}, "must be even");
  expect_refused({"regular:4:4"}, "below N");
  expect_refused({"gnp:10"}, "expected gnp:N:D");
  for (const char* graph : {"gnp:10:-1", "gnp:10:11", "gnp:10:nan"}) {
    expect_refused({graph}, "from 0 to N");
  }
  expect_refused({"tree:9", "1", "0", true}, "only a lattice");
}

TEST(Recipe, AbsurdSizesAreRefusedAtOnce) {
  for (const char* graph :
       {"square:4294967296", "lattice:65536x65536x65536x65536", "tree:2:64",
        "tree:1:18446744073709551615", "tree:18446744073709551615:9999999999"}) {
    expect_refused({graph}, "more than 1000000000 spins");
  }
  for (const char* graph : {"cubic:1000", "regular:1000000:999998", "gnp:1000000000:1e9"}) {
    expect_refused({graph}, "more than 1000000000 edges");
  }
}

TEST(Recipe, BadDistributionsAreRefusedWithTheCause) {
  expect_refused({"chain:2", "cauchy:1"}, "coupling 'cauchy:1': expected a number, gaussian:SD");
  const std::pair<const char*, const char*> cases[] = {{"", "field '': expected a number"},
                                                       {"-inf", "finite"},
                                                       {"0,5", "decimal point"},
                                                       {"gaussian", "expected gaussian:SD"},
                                                       {"gaussian:0:5", "gaussian:SD:mean=M"},
                                                       {"uniform:0:1", "for -H to H"},
                                                       {"gaussian:-1", "the width"},
                                                       {"gaussian:nan", "the width"},
                                                       {"gaussian:1e308", "the width"},
                                                       {"uniform:1:mean=inf", "the mean"},
                                                       {"bimodal:1:1.5", "the probability"}};
  for (const auto& [field, cause] : cases) expect_refused({"chain:2", "1", field}, cause);
}

}  // namespace
}  // namespace spinbound
