#include "cli/fixture.hpp"

namespace spinbound {
namespace {

TEST_F(Command, ChecksAModel) {
  folder_.write("grid.ising", lattice_text(10, 1, 3));
  const Json result = run_json("check grid.ising");
  EXPECT_EQ(result.at("max_degree"), 4);
  EXPECT_NEAR(result.at("h0"), 5.386, 1e-3);
  EXPECT_NEAR(result.at("theorem_field_sd"), 1100.2, 0.05);
  EXPECT_EQ(result.at("path_condition"), false);
  EXPECT_TRUE(result.at("glauber_steps").is_null());
  EXPECT_THAT(run("check grid.ising").out, HasSubstr("Easy"));
}

TEST_F(Command, BoundsInfluence) {
  EXPECT_NEAR(run_json("influence pair.ising --from a --to b").at("upper"), std::tanh(1.0), 1e-5);
  EXPECT_EQ(run_json("influence pair.ising --to b").at("curve").at(0).at("distance"), 1);
  EXPECT_THAT(run("influence pair.ising --to b").out, HasSubstr("0.77"));
  EXPECT_EQ(run("influence pair.ising --from a").status, 2);
}

TEST_F(Command, NeverCallsAnApproximateSampleExact) {
  const Finished outcome =
      run("sample pair.ising --method weitz --depth 0 --seed 1 --json --quiet");
  EXPECT_THAT(outcome.err, HasSubstr("not exact"));
  EXPECT_EQ(Json::parse(outcome.out).at("exact"), false);
  EXPECT_GT(Json::parse(outcome.out).at("distance"), 0.5);
  EXPECT_THAT(run("sample pair.ising --method glauber --eps 0.1").err, HasSubstr("spin 'b'"));
  EXPECT_EQ(run("logz pair.ising --depth 3").status, 2);
}

}  // namespace
}  // namespace spinbound
