#include "model/contract.hpp"

#include "model/problem.hpp"
#include "support/each_model.hpp"

namespace spinbound::testing {
namespace {

void expect_tidy(const Graph& graph) {
  for (const Spin v : graph.spins()) {
    const std::span<const Spin> row = graph.neighbours(v);
    ASSERT_EQ(std::ranges::adjacent_find(row, std::greater_equal()), row.end());
    for (const Arc arc : graph.arcs(v)) {
      ASSERT_TRUE(graph.to[arc] != v && graph.has_edge(graph.to[arc], v));
      EXPECT_NE(graph.coupling[arc], 0);
      EXPECT_EQ(graph.coupling[arc], graph.coupling[graph.arc_between(graph.to[arc], v)]);
    }
  }
}

TEST(Contract, KeepsTheLogWeightsOfTiedStatesButForAConstant) {
  for_each_model(5, 300, 12, [](const Spec& spec, const Enumeration& /*truth*/, Rng& rng) {
    const Graph graph = prepare(data_of(spec.model()), spec.beta, 1, Terms::kAsGiven).graph;
    const auto blocks = static_cast<Spin>(rng() % 6);
    std::vector<Tie> ties(graph.size());
    for (Tie& tie : ties) {
      const auto block = static_cast<Spin>(rng() % (blocks + 1));
      tie = {block < blocks ? block : kNoSpin, static_cast<std::int8_t>(rng() % 2 == 0 ? -1 : 1)};
    }
    double slack = 0;
    const Graph small = contract(graph, ties, blocks, slack);
    ASSERT_EQ(small.size(), blocks);
    expect_tidy(small);

    Interval constant = kAnyNumber;
    for (unsigned bits = 0; bits < 1U << blocks; ++bits) {
      State of_blocks(blocks);
      for (const Spin b : small.spins()) of_blocks[b] = (bits >> b & 1) != 0 ? 1 : -1;
      State state;
      for (const Tie tie : ties) {
        state.push_back(tie.block == kNoSpin ? tie.sign : tie.sign * of_blocks[tie.block]);
      }
      const Interval gap =
          log_weight(graph, state, 1).bounds() - log_weight(small, of_blocks, 1).bounds();
      constant = intersect(constant, gap.widened(slack));
    }
    EXPECT_LE(constant.lo, constant.hi);
  });
}

TEST(Contract, DropsEdgesThatCancelAndCountsWhatIsRoundedOff) {
  const std::vector<Edge> edges{{0, 2, 1}, {1, 2, 1}, {0, 3, 1}, {1, 3, 1e-20}};
  double slack = 0;
  const Graph graph = build_graph(std::vector<double>(4), edges, 1, slack);
  const Graph small = contract(graph, std::vector<Tie>{{0, 1}, {0, -1}, {1, 1}, {2, 1}}, 3, slack);
  EXPECT_EQ(small.to, (Buffer<Spin>{2, 0}));
  EXPECT_EQ(slack, 1e-20);
}

TEST(Contract, GivesUpAsSoonAsItIsTold) {
  const Spec spec = lattice_spec({.width = 60, .height = 60, .field_sd = 1});
  const Graph graph = prepare(data_of(spec.model()), 1, 1, Terms::kAsGiven).graph;
  std::vector<Tie> ties;
  for (const Spin v : graph.spins()) ties.push_back({v, 1});
  // The first 9 reports come from all the steps.
  for (int allowed = 0; allowed < 9; ++allowed) {
    int reports = 0;
    double slack = 0;
    const auto go_on = [&](double /*items*/) { return reports++ < allowed; };
    EXPECT_FALSE(contract(graph, ties, graph.size(), slack, go_on));
    EXPECT_EQ(reports, allowed + 1);
  }
}

}  // namespace
}  // namespace spinbound::testing
