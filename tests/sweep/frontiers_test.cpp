#include "engines/sweep/frontiers.hpp"

#include <gtest/gtest.h>

#include "model/problem.hpp"
#include "spinbound/generate.hpp"
#include "sweep/flat_models.hpp"

namespace spinbound::testing {
namespace {

std::vector<Frontiers> frontiers_of(const Graph& graph) {
  spinbound::Run run({});
  return find_frontiers(graph, run);
}

/// Checks that the lines are layers of the whole graph, and returns the size of the longest.
std::size_t longest_line(const Graph& graph, const Lines& lines) {
  std::vector<int> line_of(graph.size(), -2);
  std::size_t longest = 0;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    for (const Spin v : lines[line]) EXPECT_EQ(std::exchange(line_of[v], line), -2);
    longest = std::max(longest, lines[line].size());
  }
  for (const Spin v : graph.spins()) {
    EXPECT_GE(line_of[v], 0);
    for (const Spin u : graph.neighbours(v)) EXPECT_LE(line_of[u], line_of[v] + 1);
  }
  return longest;
}

TEST(Frontiers, AreNarrowAndCheapWhateverTheLabels) {
  struct Case {
    FlatShape shape;
    std::size_t longest;
    double cost;  // For each spin.
  };
  const Case cases[] = {
      {{.width = 30, .height = 30}, 30, 1},
      {{.width = 50, .height = 12}, 12, 1},
      {{.width = 25, .height = 25, .neighbours = 6}, 25, 1},
      {{.width = 20, .height = 35, .neighbours = 8}, 20, 2.6},
      {{.width = 30, .height = 30, .holes = 0.04}, 36, 1.6},
      {{.width = 15, .height = 15, .sheets = 2}, 30, 9},
      {{.width = 16, .height = 30, .periodic = 1}, 16, 9},
      {{.width = 10, .height = 10, .periodic = 2}, 20, 80},
  };
  Rng rng(1);
  for (const Case& known : cases) {
    SCOPED_TRACE(&known - cases);
    const Graph graph = prepare(data_of(flat_spec(known.shape, rng).model()), 1, 1).graph;
    const std::vector<Frontiers> found = frontiers_of(graph);
    ASSERT_FALSE(found.empty());
    EXPECT_LE(longest_line(graph, found[0].lines), known.longest);
    EXPECT_LE(found[0].cost, known.cost * graph.size());
    longest_line(graph, found.back().lines);
  }
}

TEST(Frontiers, CrossADomainWallAndDoNotRunAlongIt) {
  for (const bool upright : {false, true}) {
    Spec spec = lattice_spec({.width = 20, .height = 20, .field_sd = 0});
    for (Spec::Field& field : spec.fields) {
      field.value = (upright ? field.spin % 20 : field.spin / 20) < 8 ? -1 : 1;
    }
    const Graph graph = prepare(data_of(spec.model()), 1, 1).graph;
    const std::vector<Frontiers> found = frontiers_of(graph);
    ASSERT_EQ(found.size(), 2);
    const std::vector<Spin>& line = found[0].lines[0];
    EXPECT_EQ(graph.field[line.front()], -graph.field[line.back()]);
  }
}

TEST(Frontiers, AreNotFoundInAnExpander) {
  const Model model = generate({.graph = "regular:2000:3", .seed = 1});
  EXPECT_TRUE(frontiers_of(prepare(data_of(model), 1, 1).graph).empty());
}

}  // namespace
}  // namespace spinbound::testing
