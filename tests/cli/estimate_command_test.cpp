#include "cli/fixture.hpp"

namespace spinbound {
namespace {

using testing::MatchesRegex;
using testing::Not;

class EstimateCommand : public Command {
 protected:
  EstimateCommand() {
    run("generate --graph square:6x6 --periodic --coupling 0.4 --field gaussian:0.3 --seed 1 "
        "-o torus.ising");
  }

  static std::string annealed(std::string_view command, std::string_view more = "") {
    return fmt::format("{} torus.ising --method anneal --approximate {}", command, more);
  }

  /// No proof reaches this one.
  void write_glass() {
    run("generate --graph cubic:6 --periodic --coupling gaussian:0.5 --seed 1 -o glass.ising");
  }

  static void expect_estimates(const Json& found, const Json& exact, double errors, double eps) {
    const double truth = exact.at("estimate");
    const double error = found.at("standard_error");
    EXPECT_NEAR(found.at("estimate").get<double>(), truth, errors * error);
    EXPECT_LE(error, eps);
    expect_encloses(found, truth, 1e9);
  }
};

TEST_F(EstimateCommand, EstimatesLogZWithinItsError) {
  const Json found = run_json(annealed("logz"));
  expect_estimates(found.at("log_z"), run_json("logz torus.ising").at("log_z"), 4, 0.05);
  EXPECT_EQ(found.at("guarantee"), "estimate");
  EXPECT_EQ(found.at("settled"), true);
  EXPECT_EQ(found.at("reached"), true);
}

TEST_F(EstimateCommand, EstimatesMarginalsAndPairsWithinTheirErrors) {
  const Json exact = run_json("marginals torus.ising --pairs edges");
  const Json found = run_json(annealed("marginals", "--pairs edges"));
  EXPECT_EQ(found.at("guarantee"), "estimate");
  for (const char* table : {"marginals", "pairs"}) {
    for (std::size_t i = 0; i < exact.at(table).size(); ++i)
      expect_estimates(found.at(table).at(i), exact.at(table).at(i), 5, 0.01);
  }
}

TEST_F(EstimateCommand, TextLeadsWithTheEstimateAndKeepsItsSignForBounds) {
  const std::string z = run(annealed("logz")).out;
  EXPECT_THAT(z, MatchesRegex("ln Z ≈ [0-9]+\\.[0-9]{3,4}, an estimate with a standard error of "
                              "0\\.0[0-9]+\nproved to lie in .*"));
  const std::string table = run(annealed("marginals", "--pairs 0:1")).out;
  EXPECT_THAT(table, MatchesRegex("spin +estimated P.* standard error +proved to lie in\n"
                                  "0 +0\\.[0-9]{3,5} +0\\.0[0-9]+ .*pair +estimated mean.*"));
  EXPECT_THAT(z + table, Not(HasSubstr("±")));
}

TEST_F(EstimateCommand, FilesHaveTheErrorLastOrComeWithAWarning) {
  run(annealed("logz", "-o z.csv"));
  EXPECT_THAT(contents_of(folder_.path("z.csv")),
              MatchesRegex("quantity,estimate,lower,upper,standard_error\nlog_z(,[-0-9.e]+){4}\n"));
  run(annealed("marginals", "--spins 0 --pairs 0:1 -o p.csv"));
  EXPECT_THAT(contents_of(folder_.path("p.csv")),
              MatchesRegex("spin,with,estimate,lower,upper,standard_error\n"
                           "0,(,[-0-9.e]+){4}\n0,1(,[-0-9.e]+){4}\n"));
  EXPECT_THAT(run(annealed("logz", "-q -o z.PR")).err, HasSubstr("it is an estimate"));
  EXPECT_THAT(run(annealed("marginals", "-q -o p.MAR")).err, HasSubstr("they are estimates"));
}

TEST_F(EstimateCommand, AProofStaysCertain) {
  const Json plain = run_json("logz pair.ising");
  EXPECT_FALSE(plain.contains("settled") || plain.at("log_z").contains("standard_error"));
  const Json found = run_json("logz pair.ising --approximate");
  EXPECT_EQ(found.at("guarantee"), "certain");
  EXPECT_EQ(found.at("settled"), true);
  EXPECT_LT(found.at("log_z").at("standard_error").get<double>(), 1e-12);
  for (const std::string command : {"logz", "marginals", "sample --seed 1 --count 9 --json"})
    EXPECT_EQ(run(command + " pair.ising --approximate").out, run(command + " pair.ising").out);
}

TEST_F(EstimateCommand, OnlyApproximateLetsAnEstimateReachTheGoal) {
  const Finished outcome = run("logz torus.ising --method anneal --json");
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.err, HasSubstr("--approximate"));
  EXPECT_EQ(Json::parse(outcome.out).at("guarantee"), "estimate");
  EXPECT_EQ(run("sample torus.ising --method anneal").status, 2);
  write_glass();
  EXPECT_EQ(run_json("logz glass.ising --approximate").at("guarantee"), "estimate");
}

/// How far so cold a glass gets depends on the machine, but text, advice and status must agree.
TEST_F(EstimateCommand, AnUnsettledEstimateSaysSoAndFallsShort) {
  write_glass();
  const Finished outcome = run("logz glass.ising --approximate --beta 50 --time-limit 0.2");
  const bool is_unsettled = outcome.out.find("\nNOT SETTLED") != std::string::npos;
  EXPECT_EQ(is_unsettled, outcome.err.find("has not settled") != std::string::npos);
  EXPECT_TRUE(!is_unsettled || outcome.status == 3);
}

TEST_F(EstimateCommand, OnlyCommandsThatCanUseApproximateTakeIt) {
  EXPECT_EQ(run("check pair.ising --approximate --json").out,
            run("check pair.ising --eps 0.05 --json").out);
  for (const std::string command : {"ground-state", "influence --to a", "convert -o p.uai"})
    EXPECT_THAT(run(command + " pair.ising --approximate").err, HasSubstr("not expected"));
}

TEST_F(EstimateCommand, ASeedRepeatsTheRunWhetherGivenOrPicked) {
  EXPECT_EQ(run_json(annealed("logz")), run_json(annealed("logz", "--seed 0")));
  EXPECT_NE(run_json(annealed("logz")), run_json(annealed("logz", "--seed 1")));
  for (const std::string& command :
       {annealed("sample", "--count 20"), annealed("logz", "--field gaussian:0.1")}) {
    const Finished first = run(command);
    const auto seed = std::stoull(first.err.substr(first.err.find("--seed ") + 7));
    EXPECT_EQ(run(fmt::format("{} --seed {}", command, seed)).out, first.out);
  }
}

TEST_F(EstimateCommand, AnnealedSamplesSayWhatTheyAreWorth) {
  for (const std::string format : {"", "-o s.npy", "--json"}) {
    const Finished outcome = run(annealed("sample", "--count 100 --seed 1 -q " + format));
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, MatchesRegex(".*not exact.* worth about [0-9]+ independent ones\n"));
    if (format != "--json") continue;
    const Json found = Json::parse(outcome.out);
    EXPECT_EQ(found.at("samples").size(), 100);
    EXPECT_EQ(found.at("exact"), false);
    EXPECT_EQ(found.at("guarantee"), "estimate");
    EXPECT_EQ(found.at("settled"), true);
    EXPECT_THAT(found.at("effective_count").get<double>(),
                testing::AllOf(testing::Gt(10), testing::Le(100)));
  }
}

TEST_F(EstimateCommand, AStudyIsCertainOnlyIfNoRowIsHard) {
  const std::string study = "study --periodic --coupling gaussian:1 --seed 1 -q --realisations 1 ";
  EXPECT_EQ(run_json(study + "--graph square:4").at("guarantee"), "certain");
  const Finished hard = run(study + "--graph cubic:6 --time-limit 0.2 --json");
  EXPECT_EQ(hard.status, 3);
  EXPECT_EQ(Json::parse(hard.out).at("guarantee"), "estimate");
}

TEST_F(EstimateCommand, AnApproximateStudyRecordsItsEstimatesAndGoesOn) {
  const std::string study =
      "study --graph cubic:6 --periodic --coupling gaussian:0.5 --seed 1 -q -o runs.csv "
      "--realisations ";
  const Json one = run_json(study + "1 --approximate");
  EXPECT_EQ(one.at("guarantee"), "estimate");
  EXPECT_EQ(one.at("settled"), true);
  const Json& z = one.at("summary").at(0);
  EXPECT_EQ(z.at("estimates"), 1);
  EXPECT_TRUE(z.at("statistical_error").is_null());
  EXPECT_LE(z.at("estimation_error").get<double>(), 0.05);
  EXPECT_GT(z.at("numerical_error").get<double>(), 1);

  const std::string first = contents_of(folder_.path("runs.csv"));
  const Finished refused = run(study + "2");
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("begun with --approximate"));
  EXPECT_THAT(run(study + "2 --approximate").out,
              MatchesRegex(".*2 of them estimated\n.*numerical +estimation\n.*"));
  EXPECT_THAT(contents_of(folder_.path("runs.csv")), StartsWith(first));
}

}  // namespace
}  // namespace spinbound
