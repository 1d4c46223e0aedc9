#include "cli/fixture.hpp"

namespace spinbound {
namespace {

TEST_F(Command, GeneratesWithoutASeedWhenNothingIsRandom) {
  const Finished outcome = run("generate --graph square:2 --coupling -0.5");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err, "");
  EXPECT_EQ(outcome.out,
            "# spinbound generate --graph square:2 --coupling -0.5 --field 0\n"
            "h 0 0\nh 1 0\nh 2 0\nh 3 0\nJ 0 1 -0.5\nJ 0 2 -0.5\nJ 1 3 -0.5\nJ 2 3 -0.5\n");
}

TEST_F(Command, AGeneratedModelOpensWithTheCommandThatMakesItAgain) {
  const Finished first =
      run("generate --graph cubic:3 --periodic --coupling pm:1 --field gaussian:2:mean=-1 --quiet");
  ASSERT_THAT(first.err, StartsWith("spinbound: using --seed "));
  const std::string line = first.out.substr(0, first.out.find('\n') + 1);
  EXPECT_THAT(line, HasSubstr(first.err.substr(first.err.find("--seed"))));
  const Finished second = run(line.substr(line.find("generate")));
  EXPECT_EQ(second.out, first.out);
  EXPECT_EQ(second.err, "");
}

TEST_F(Command, AGeneratedRingHasItsKnownLogZ) {
  EXPECT_EQ(run("generate --graph chain:9 --periodic --coupling 0.7 -o ring.ising").out, "");
  const double z = std::pow(2 * std::cosh(0.7), 9) + std::pow(2 * std::sinh(0.7), 9);
  expect_encloses(run_json("logz ring.ising").at("log_z"), std::log(z), 1e-3);
}

TEST_F(Command, GenerateRefusesBadUsageAndWritesNothing) {
  const std::pair<std::string, std::string> cases[] = {
      {"", "--graph is required"},
      {"--graph square:99999", "graph 'square:99999': more than"},
      {"--graph square:4 --field gauss", "field 'gauss': expected gaussian:SD"},
      {"--graph square:4 -o m.uai", "writes .ising, not .uai"},
      {"--graph tree:4 -o missing/m.ising", "cannot write"}};
  for (const auto& [arguments, cause] : cases) {
    const Finished outcome = run("generate " + arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_EQ(outcome.out, "");
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace spinbound
