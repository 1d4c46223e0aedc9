// Windows alone, against conditional probabilities from enumeration.
#include "methods/cutset/windows.hpp"

#include "engines/eliminate/narrow_part.hpp"
#include "engines/eliminate/plan.hpp"
#include "model/problem.hpp"
#include "query/query.hpp"
#include "spinbound/generate.hpp"
#include "support/enumeration.hpp"
#include "support/small_tuning.hpp"

namespace spinbound::testing {
namespace {

/// Its graph has the same spins and exactly the same terms.
Spec plain_ferromagnet(Rng& rng, Sizes sizes) {
  const Spec any = random_spec(rng, 12, sizes);
  Spec spec{.size = any.size};
  std::map<int, double> fields;
  std::map<std::pair<int, int>, double> couplings;
  for (const auto& [v, h] : any.fields) fields[v] = h;
  for (const auto& [u, v, j] : any.couplings) {
    if (u != v) couplings[std::minmax(u, v)] = std::abs(j);
  }
  for (const auto& [v, h] : fields) spec.fields.push_back({v, h});
  for (const auto& [pair, j] : couplings) spec.couplings.push_back({pair.first, pair.second, j});
  return spec;
}

TEST(Windows, EncloseEveryTermOnEveryRung) {
  Rng rng(21);
  int partial = 0;
  for (int i = 0; i < scaled(300) && !HasFailure(); ++i) {
    const bool moderate = i % 3 != 0;
    Spec spec = plain_ferromagnet(rng, moderate ? Sizes::kModerate : Sizes::kLarge);
    SCOPED_TRACE(spec.text());
    const Graph graph = prepare(data_of(spec.model()), 1, 1, Terms::kAsGiven).graph;
    std::vector<Spin> by_rank(graph.size());
    std::iota(by_rank.begin(), by_rank.end(), 0);
    std::shuffle(by_rank.begin(), by_rank.end(), rng);
    by_rank.resize(1 + rng() % std::min<std::size_t>(by_rank.size(), 4));
    PinOrder pins(graph.size(), kNeverPinned);
    for (std::uint32_t rank = 0; rank < by_rank.size(); ++rank) {
      pins[by_rank[rank]] = pin_code(rank, rng() % 2 == 0 ? 1 : -1);
    }
    const bool whole = i % 4 == 1;
    spinbound::Run run({.threads = 1}, whole ? Tuning() : small_tuning(rng));
    Windows windows(graph, pins, {graph.field.begin(), graph.field.end()}, run);
    windows.prepare();

    Real before = Enumeration(spec).log_z();
    for (const Spin v : by_rank) {
      spec.pins.push_back({static_cast<int>(v), static_cast<double>(pin_value(pins[v]))});
      const Real after = Enumeration(spec).log_z();
      for (std::size_t rung = 0; windows.nodes_at(rung) < kInfinity; ++rung) {
        const Interval term = windows.term(v, rung, 0);
        // The difference of two sums is good to their precision, not to its own.
        EXPECT_TRUE(encloses(term.widened(1e-40), before - after)) << v << " at rung " << rung;
        if (whole && moderate && rung > 0) {
          EXPECT_LT(term.width(), 1e-10);
        }
        partial += term.width() > 1e-6 && term.width() < kInfinity ? 1 : 0;
      }
      before = after;
    }
  }
  EXPECT_GT(partial, scaled(300));
}

TEST(Windows, AgreeWithTreesOnACube) {
  const Model cube = generate({"cubic:8", "1", "gaussian:4.5", true, 3});
  const auto solve = [&](bool windows) {
    Tuning tuning;
    for (CutsetLevel& level : tuning.change<CutsetTuning>().levels) {
      level.windows = windows;
      level.table_width = std::min(level.table_width, 12);
    }
    spinbound::Run run({.eps = 1e-3, .method = Method::cutset, .time_limit = 0}, tuning);
    const LogZ result = solve_log_z(prepare(data_of(cube), 1, 1), run);
    EXPECT_TRUE(result.reached);
    return std::pair(result, run.work());
  };
  const auto [with, work_with] = solve(true);
  const auto [without, work_without] = solve(false);
  EXPECT_LE(with.lower, without.upper);
  EXPECT_GE(with.upper, without.lower);
  EXPECT_NE(work_with, work_without) << "no window was used";
}

TEST(NarrowPart, StaysWithinTheWidthAndKeepsTheBestCandidates) {
  const Graph graph = prepare(data_of(generate({"cubic:6", "1", "0", true, 1})), 1, 1).graph;
  Rng rng(22);
  std::vector<Spin> candidates(graph.size());
  std::iota(candidates.begin(), candidates.end(), 0);
  spinbound::Run run({.threads = 1});
  for (int width = 0; width < 12; ++width) {
    std::shuffle(candidates.begin(), candidates.end(), rng);
    const std::vector<Spin> order = grow_narrow_part(graph, candidates, width, 12, run);
    std::vector<Spin> place(graph.size(), kNoSpin);
    for (Spin i = 0; i < order.size(); ++i) place[order[i]] = i;
    Graph part;
    load_induced(graph, order, place, part);
    Plan plan;
    plan.order.resize(order.size());
    std::iota(plan.order.begin(), plan.order.end(), 0);
    EXPECT_TRUE(plan.build(part, width)) << width;
    for (int best = 0; best < 3 * width - 6; ++best) EXPECT_NE(place[candidates[best]], kNoSpin);
  }
}

}  // namespace
}  // namespace spinbound::testing
