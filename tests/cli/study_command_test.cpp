#include "cli/fixture.hpp"

namespace spinbound {
namespace {

class StudyCommand : public Command {
 protected:
  static std::string study(int realisations, const std::string& more) {
    return fmt::format(
        "study --graph square:6x6,9x9 --field gaussian:4,6 --beta 0.5,1 --samples 20 --seed 1 -q "
        "--realisations {} {}",
        realisations, more);
  }

  std::string file(const std::string& name) { return contents_of(folder_.path(name)); }

  std::string reference(int realisations) {
    EXPECT_EQ(run(study(realisations, "--threads 1 -o reference.csv")).status, 0);
    return file("reference.csv");
  }

  void await_rows(const std::string& name) {
    for (int i = 0; i < 20'000 && file(name).size() < 3000; ++i) std::this_thread::sleep_for(1ms);
  }
};

TEST_F(StudyCommand, GivesTheSameRowsOnTwoThreadsAndWhenExtended) {
  run(study(2, "--threads 2 -o runs.csv"));
  const Finished extended = run(study(5, "--threads 2 -o runs.csv --json"));
  EXPECT_EQ(file("runs.csv"), reference(5));
  EXPECT_EQ(Json::parse(extended.out).at("summary").size(), 8 * 10);
  EXPECT_EQ(Json::parse(extended.out).at("summary").at(0).at("realisations"), 5);
}

TEST_F(StudyCommand, GivesTheSameRowsOnThreeRanks) {
#ifdef SPINBOUND_MPIEXEC
  const std::string command = fmt::format(
      "cd '{}' && ASAN_OPTIONS=detect_leaks=0 OMPI_ALLOW_RUN_AS_ROOT=1 "
      "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 "
      "OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_btl=self,vader '" SPINBOUND_MPIEXEC
      "' -n 3 '" SPINBOUND_PROGRAM "' ",
      folder_.path());
  ASSERT_EQ(std::system((command + study(5, "-o runs.csv >out 2>err")).c_str()), 0) << file("err");
  EXPECT_THAT(file("err"), testing::Not(HasSubstr("no MPI")));
  EXPECT_EQ(file("runs.csv"), reference(5));
  EXPECT_NE(std::system((command + study(5, "--eps 0.5 -o runs.csv >out 2>err")).c_str()), 0);
  EXPECT_THAT(file("err"), HasSubstr("another study"));
#else
  GTEST_SKIP() << "built without MPI";
#endif
}

TEST_F(StudyCommand, GoesOnAfterAKill) {
  const Process killed(folder_, study(100'000, "-o runs.csv"));
  await_rows("runs.csv");
  const Finished second_writer = run(study(100'000, "-o runs.csv"));
  killed.signal(SIGKILL);
  EXPECT_EQ(killed.wait().status, 128 + SIGKILL);
  EXPECT_EQ(second_writer.status, 2);
  EXPECT_THAT(second_writer.err, HasSubstr("another run"));

  const std::string left = file("runs.csv");
  const int realisations = static_cast<int>(std::count(left.begin(), left.end(), '\n')) / 8 + 50;
  EXPECT_EQ(run(study(realisations, "-o runs.csv")).status, 0);
  EXPECT_EQ(file("runs.csv"), reference(realisations));
}

TEST_F(StudyCommand, GoesOnFromAFileCutAnywhere) {
  const std::string whole = reference(1);
  for (const std::size_t size :
       {std::size_t{0}, std::size_t{40}, whole.size() / 2, whole.size() - 3, whole.size() - 1}) {
    folder_.write("runs.csv", whole.substr(0, size));
    EXPECT_EQ(run(study(1, "-o runs.csv")).status, 0) << size;
    EXPECT_EQ(file("runs.csv"), whole) << size;
  }
}

TEST_F(StudyCommand, LeavesOtherFilesUntouched) {
  const std::string whole = reference(1);
  const std::string torn = whole.substr(0, whole.size() - 9);
  const std::string doubled = whole + whole.substr(whole.rfind('\n', whole.size() - 2) + 1);
  const std::vector<std::array<std::string, 3>> cases{
      {torn, "--eps 0.01", "eps: 0.001"},
      {"my,own\ndata,here", "", "not a study"},
      {doubled, "", "runs.csv:19: row 7 stands twice"},
      {"# spinbound study format: 2\n", "", "later version"}};
  for (const auto& [text, more, cause] : cases) {
    folder_.write("runs.csv", text);
    const Finished outcome = run(study(2, "-o runs.csv " + more));
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr(cause));
    EXPECT_EQ(file("runs.csv"), text);
  }
}

TEST_F(StudyCommand, TakesItsSeedFromTheFileAndGivesEachRowsModelAgain) {
  const std::string command =
      "study --graph square:4x4 --field gaussian:3 -o runs.csv --json --realisations ";
  const Json first = Json::parse(run(command + "1").out);
  const std::string text = file("runs.csv");
  EXPECT_EQ(Json::parse(run(command + "2").out).at("seed"), first.at("seed"));
  const std::string start = "\n0,square:4x4,1,gaussian:3,1,0,";
  const auto seed = std::stoull(text.substr(text.find(start) + start.size()));
  run(fmt::format("generate --graph square:4x4 --field gaussian:3 --seed {} -o again.ising", seed));
  EXPECT_EQ(run_json("logz again.ising").at("log_z").at("estimate"),
            first.at("summary").at(0).at("mean"));
}

}  // namespace
}  // namespace spinbound
