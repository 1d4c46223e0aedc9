#include "cli/fixture.hpp"

namespace spinbound {
namespace {

TEST_F(Command, WritesTheSameSamplesInEveryFormat) {
  const std::string arguments = "sample pair.ising --count 50 --seed 4";
  const Json json = run_json(arguments);
  EXPECT_EQ(json.at("spins"), Json({"a", "b"}));
  ASSERT_EQ(json.at("samples").size(), 50);
  std::string csv = "a,b\n";
  std::string bytes;
  for (const Json& row : json.at("samples")) {
    csv += fmt::format("{},{}\n", row[0].get<int>(), row[1].get<int>());
    bytes += {row[0].get<char>(), row[1].get<char>()};
  }
  EXPECT_EQ(run(arguments).out, csv);
  EXPECT_EQ(run(arguments + " -o s.npy").status, 0);
  const std::string npy = contents_of(folder_.path("s.npy"));
  EXPECT_THAT(npy, StartsWith("\x93NUMPY"));
  EXPECT_THAT(npy.substr(10, 118), HasSubstr("'shape': (50, 2)"));
  EXPECT_EQ(npy.substr(128), bytes);
}

TEST_F(Command, ReportsTheSeedThatItPicks) {
  const Finished first = run("sample pair.ising --count 200");
  const std::string seed = first.err.substr(first.err.find("--seed"));
  EXPECT_EQ(run("sample pair.ising --count 200 " + seed).out, first.out);
}

TEST_F(Command, CorrectsTheShapeOfAShortenedNpyFile) {
  folder_.write("easy.ising", lattice_text(40, 1, 8));
  const Finished outcome =
      run("sample easy.ising --count 1000000000 --seed 1 --time-limit 0.2 -o s.npy");
  EXPECT_EQ(outcome.status, 3);
  const std::string npy = contents_of(folder_.path("s.npy"));
  const std::size_t rows = (npy.size() - 128) / 1600;
  EXPECT_THAT(npy.substr(10, 118), HasSubstr(fmt::format("({}, 1600)", rows)));
  EXPECT_THAT(outcome.err, HasSubstr(fmt::format("wrote {} of", rows)));
}

TEST_F(Command, GivesPairMeans) {
  for (const std::string pairs : {"edges", "a:b"}) {
    const Json pair = run_json("marginals pair.ising --pairs " + pairs).at("pairs").at(0);
    EXPECT_EQ(pair.at("u"), "a");
    EXPECT_EQ(pair.at("v"), "b");
    expect_encloses(pair, std::tanh(1.0), 1e-4);
  }
  EXPECT_EQ(run("marginals pair.ising --pairs a:z").status, 2);
}

}  // namespace
}  // namespace spinbound
