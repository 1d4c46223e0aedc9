// One model must have one ln Z, whichever format and sign convention it arrives in.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>

#include "io/files.hpp"
#include "model/model_data.hpp"
#include "spinbound/inference.hpp"

namespace spinbound {
namespace {

struct Spelling {
  std::string format;
  std::string text;
  std::string fields;
  double shift = 0;  ///< Of the log weight, in a format that has no place for an offset.
};

Model model_spelled(const Spelling& spelling) {
  ScratchFolder folder;
  ReadOptions options;
  options.format = spelling.format;
  if (!spelling.fields.empty()) options.fields = folder.write("f", spelling.fields);
  return read_text(spelling.text, "", options);
}

void expect_spelled_log_z(const Spelling& spelling, double expected, double beta = 1) {
  SCOPED_TRACE(spelling.format + "\n" + spelling.text);
  Options options;
  options.eps = 1e-10;
  options.beta = beta;
  const LogZ z = log_z(model_spelled(spelling), options);
  EXPECT_NEAR(z.lower, expected + beta * spelling.shift, 1e-9);
  EXPECT_NEAR(z.upper, expected + beta * spelling.shift, 1e-9);
}

std::string triangle_bqm(std::string_view type, std::string_view linear, int pair, double offset) {
  return fmt::format(R"({{"variable_type": "{0}", "variable_labels": [1, 2, 3], "offset": {3},
      "linear_biases": [{1}], "quadratic_biases": [{2}, {2}, {2}],
      "quadratic_head": [0, 1, 0], "quadratic_tail": [1, 2, 2]}})",
                     type, linear, pair, offset);
}

// J = -1 on each side, and h = 0.5 on spin 1. Over bits the energy is
// 4 (x1 x2 + x2 x3 + x1 x3) - 5 x1 - 4 x2 - 4 x3 + 3.5, and the cut of weight 2 is 3 - sum s s.
TEST(Conventions, AFrustratedTriangleIsTheSameInEveryFormat) {
  const double e = std::exp(1);
  const double root = std::exp(0.5);
  const std::string field = "1 0.5\n";
  const std::string bits = "1 1 -5\n2 2 -4\n3 3 -4\n1 2 4\n2 3 4\n1 3 4\n";
  const std::string spins = "1 1 -0.5\n1 2 1\n2 3 1\n1 3 1\n";
  const auto sides = [](int w) { return fmt::format("2 1 {0}\n3 2 {0}\n3 1 {0}\n", w); };
  const std::string market = "%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n";
  const std::string uai = fmt::format("4 {0} {1} {1} {0}\n", 1 / e, e);
  const std::string dai = fmt::format("2 2\n4\n0 {0}\n1 {1}\n2 {1}\n3 {0}\n\n", 1 / e, e);
  const Spelling spellings[] = {
      {"", "h 1 0.5\nJ 1 2 -1\nJ 2 3 -1\nJ 1 3 -1\n"},
      {"", fmt::format("MARKOV 3 2 2 2 4 2 0 1 2 1 2 2 0 2 1 1\n{0}{0}{0}2 {1} {2}", uai, 1 / root,
                       root)},
      {"", fmt::format("4\n\n2\n1 2\n{0}2\n2 3\n{0}2\n1 3\n{0}1\n1\n2\n2\n0 {1}\n1 {2}\n", dai,
                       1 / root, root)},
      {"", triangle_bqm("SPIN", "-0.5, 0, 0", 1, 0)},
      {"", triangle_bqm("BINARY", "-5, -4, -4", 4, 3.5)},
      {"", R"({"linear_terms": [{"bias": -0.5, "label": 1}], "quadratic_terms": [
           {"bias": 1, "label_head": 1, "label_tail": "b"},
           {"bias": 1, "label_head": [0, 1], "label_tail": "b"},
           {"bias": 1, "label_head": 1, "label_tail": [0, 1]}], "offset": 0,
           "variable_type": "SPIN", "variable_labels": [1, "b", [0, 1]]})"},
      {"", "# vartype=SPIN\n" + spins},
      {"coo-spin", spins},
      {"", "# vartype=BINARY\n" + bits, "", 3.5},
      {"coo-binary", bits, "", 3.5},
      {"", "c\np qubo 0 4 3 3\n" + bits, "", 3.5},
      {"gset", "3 3\n" + sides(2), field, 3},
      {"mtx", market + sides(-1), field},
      {"mtx-energy", market + sides(1), field},
      {"mtx-cut", market + sides(2), field, 3},
      {"mtx", "%%MatrixMarket matrix array real general\n3 3\n9\n-1\n-1\n-1\n0\n-1\n-1\n-1\n0\n",
       field},
      {"edges", sides(-1), field},
      {"edges-energy", sides(1), field},
      {"edges-cut", sides(2), field, 3},
  };
  for (const Spelling& spelling : spellings) {
    for (const double beta : {1.0, 0.25}) {
      const double z = 2 * std::cosh(beta / 2) * (std::exp(-3 * beta) + 3 * std::exp(beta));
      expect_spelled_log_z(spelling, std::log(z), beta);
    }
    // ln Z would not notice a field of the wrong sign.
    const Model model = model_spelled(spelling);
    const double p = marginals(model).spins.at(model.find("1").value()).estimate;
    EXPECT_NEAR(p, e / (1 + e), 1e-4) << spelling.text;
  }
}

TEST(Conventions, AnEnergyOffsetOfFiveLowersLogZByFiveBeta) {
  for (const char* type : {"SPIN", "BINARY"}) {
    expect_spelled_log_z({"", triangle_bqm(type, "0, 0, 0", 0, 5)}, std::log(8) - 5 * 0.3, 0.3);
  }
}

TEST(Conventions, CouplingsNeedNoFields) {
  expect_spelled_log_z({"coo-spin", "0 1 2\n"}, std::log(4 * std::cosh(2)));
  expect_spelled_log_z({"", "p qubo 0 2 0 1\n0 1 2\n"}, std::log(3 + std::exp(-2)));
}

TEST(Conventions, TwoEdgesAndALoneSpin) {
  const double expected = std::log(32 * std::cosh(1) * std::cosh(2));
  expect_spelled_log_z({"maxcut", "5 2\n1 2 2\n4 5 4\n", "", 3}, expected);
  expect_spelled_log_z({"coo-spin", "0 1 1\n2 2 0\n3 4 2\n"}, expected);
  expect_spelled_log_z(
      {"mtx", "%%MatrixMarket matrix coordinate integer general\n5 5 2\n1 2 1\n5 4 2\n"}, expected);
}

TEST(Conventions, AGridWhoseIndicesHaveTwoDigits) {
  std::vector<std::pair<int, int>> edges;
  for (int v = 0; v < 16; ++v) {
    if (v % 4 < 3) edges.emplace_back(v, v + 1);
    if (v < 12) edges.emplace_back(v, v + 4);
  }
  double cuts = 0;
  double bits = 0;
  for (int state = 0; state < 1 << 16; ++state) {
    int cut = 0;
    int both = 0;
    for (const auto& [u, v] : edges) {
      cut += (state >> u ^ state >> v) & 1;
      both += state >> u & state >> v & 1;
    }
    cuts += std::exp(0.5 * cut);
    bits += std::exp(-0.5 * both);
  }
  std::string lines;
  for (const auto& [u, v] : edges) lines += fmt::format("{} {} 0.5\n", u + 1, v + 1);
  expect_spelled_log_z({"maxcut", "16 24\n" + lines}, std::log(cuts));
  expect_spelled_log_z(
      {"mtx-cut", "%%MatrixMarket matrix coordinate real general\n16 16 24\n" + lines},
      std::log(cuts));
  expect_spelled_log_z({"", "p qubo 0 17 0 24\n" + lines}, std::log(bits));
  expect_spelled_log_z({"coo-binary", lines}, std::log(bits));
}

TEST(Conventions, AHugeFieldLeavesItsNeighbourSharp) {
  const std::pair<Spelling, double> cases[] = {
      {{"", "h 0 1e20\nh 1 0.1\nJ 0 1 1\n"}, 2.2},
      {{"coo-spin", "0 0 -1e20\n1 1 -0.1\n0 1 -1\n"}, 2.2},
      {{"coo-binary", "0 0 -1e20\n1 1 -0.1\n0 1 -1\n"}, 1.1},
  };
  for (const auto& [spelling, log_odds] : cases) {
    const SpinMarginal p = marginals(model_spelled(spelling)).spins.at(1);
    EXPECT_NEAR(p.lower, 1 / (1 + std::exp(-log_odds)), 1e-9) << spelling.format;
    EXPECT_NEAR(p.upper, 1 / (1 + std::exp(-log_odds)), 1e-9) << spelling.format;
  }
}

TEST(Conventions, OnlyADivisionThatRoundsIsRecorded) {
  EXPECT_EQ(data_of(model_spelled({"coo-binary", "0 1 0.1"})).coupling_error, 0);
  const Model tiny = model_spelled({"coo-binary", "0 1 5e-324"});
  EXPECT_TRUE(data_of(tiny).binary);
  EXPECT_GT(data_of(tiny).coupling_error, 0);
  EXPECT_GT(data_of(tiny).field_error(1), 0);
  EXPECT_GT(data_of(tiny).offset.error(), 0);
  EXPECT_GT(data_of(model_spelled({"maxcut", "2 1\n1 2 5e-324"})).coupling_error, 0);
}

TEST(Conventions, TheFirstVariableOfALibdaiTableVariesFastest) {
  const Model model = read_text("1\n\n2\n7 3\n2 2\n4\n0 1\n1 2\n2 3\n3 4\n");
  EXPECT_EQ(model.label(0), "3");
  EXPECT_NEAR(marginals(model).spins[0].estimate, 0.7, 1e-9);
  EXPECT_NEAR(marginals(model).spins[1].estimate, 0.6, 1e-9);
}

}  // namespace
}  // namespace spinbound
