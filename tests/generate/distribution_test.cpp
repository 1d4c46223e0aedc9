#include <algorithm>
#include <vector>

#include "generate/five_sigma.hpp"
#include "generate/portable_log.hpp"
#include "model/model_data.hpp"
#include "spinbound/generate.hpp"

namespace spinbound {
namespace {

constexpr int kDraws = 400'000;

Buffer<double> fields_from(const std::string& law) {
  return data_of(generate({"chain:" + std::to_string(kDraws), "1", law, false, 5})).field;
}

void expect_share_below(const Buffer<double>& values, double x, double probability) {
  SCOPED_TRACE(x);
  expect_binomial(std::ranges::count_if(values, [x](double h) { return h < x; }), kDraws,
                  probability);
}

void expect_shares(const std::string& law, const std::vector<std::pair<double, double>>& shares) {
  SCOPED_TRACE(law);
  const Buffer<double> values = fields_from(law);
  std::ptrdiff_t total = 0;
  for (const auto& [value, probability] : shares) {
    const std::ptrdiff_t seen = std::ranges::count(values, value);
    expect_binomial(seen, kDraws, probability);
    total += seen;
  }
  EXPECT_EQ(total, kDraws);
}

TEST(PortableLog, AgreesWithTheMathsLibrary) {
  const auto expect_close = [](double ours, double theirs) {
    EXPECT_NEAR(ours, theirs, 1e-15 * std::abs(theirs));
  };
  for (int i = 0; i < 70'000; ++i) {
    const double x = std::exp(-0.01 * i);
    expect_close(portable_log(x), std::log(x));
    if (x == 1) continue;
    expect_close(portable_log(1 - x), std::log(1 - x));
    expect_close(portable_log_complement(x), std::log1p(-x));
  }
}

TEST(Distribution, GaussianFollowsTheErrorFunctionIntoItsTails) {
  const Buffer<double> values = fields_from("gaussian:3:mean=-1");
  for (int i = -7; i <= 7; ++i) {
    const double z = i / 2.0;
    expect_share_below(values, 3 * z - 1, std::erfc(-z / std::sqrt(2)) / 2);
  }
}

TEST(Distribution, UniformFillsItsRange) {
  const Buffer<double> values = fields_from("uniform:2:mean=3");
  EXPECT_GE(std::ranges::min(values), 1);
  EXPECT_LE(std::ranges::max(values), 5);
  for (const double p : {0.001, 0.2, 0.5, 0.7, 0.999}) expect_share_below(values, 1 + 4 * p, p);
}

TEST(Distribution, DiscreteLawsTakeTheirValuesAsOftenAsAsked) {
  expect_shares("bimodal:1.5", {{-1.5, 0.5}, {1.5, 0.5}});
  expect_shares("pm:1:0.89", {{-1, 0.11}, {1, 0.89}});
  expect_shares("three-valued:4", {{-4, 1.0 / 3}, {0, 1.0 / 3}, {4, 1.0 / 3}});
  expect_shares("Trimodal:4:0.1", {{-4, 0.45}, {0, 0.1}, {4, 0.45}});
}

TEST(Distribution, DrawsAreUncorrelated) {
  const Model model = generate({"chain:400000", "gaussian:1", "gaussian:1", true, 2});
  const ModelData& data = data_of(model);
  double with_next = 0;
  double with_coupling = 0;
  for (int v = 0; v < kDraws; ++v) {
    with_next += data.field[v] * data.field[(v + 1) % kDraws];
    with_coupling += data.field[v] * data.edges[v].coupling;
  }
  EXPECT_NEAR(with_next, 0, 5 * std::sqrt(kDraws));
  EXPECT_NEAR(with_coupling, 0, 5 * std::sqrt(kDraws));
}

}  // namespace
}  // namespace spinbound
