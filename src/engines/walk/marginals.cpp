#include "engines/walk/marginals.hpp"

#include "base/runtime/parallel.hpp"
#include "engines/walk/grove.hpp"
#include "engines/walk/tree.hpp"

namespace spinbound {
namespace {

template <class Tree>
Ending answer(Question& question, Tree& tree, TreeLimits limits) {
  const double goal = std::max(question.goal, limits.width);
  Ending ending = Ending::kReached;
  const auto bound = [&](Spin root, double width) {
    tree.start(root, pin_code(1, -1));
    ending = std::max(ending, tree.refine_probability(width, limits.nodes));
    return tree.probability();
  };
  const Interval plus = bound(question.u, goal / (question.is_pair() ? 3.01 : 1));
  if (!question.is_pair()) {
    if (plus.width() <= question.answer.width()) question.guess = tree.guess();
    question.learn(plus);
    return ending;
  }
  // Each value of u gets a third of the width, so an unlikely one needs hardly a tree.
  const auto given = [&](int value, double chance) {
    tree.set_pin(question.u, pin_code(0, value));
    const Interval result = bound(question.v, goal / 3.01 / (chance + kRoundoff));
    tree.set_pin(question.u, kNeverPinned);
    return result;
  };
  const Interval given_plus = given(1, plus.hi);
  question.learn(chance_of_equal(plus, given_plus, given(-1, 1 - plus.lo)));
  return ending;
}

/// Answers what it can of the questions about single spins, and marks those as reached.
void answer_in_groves(const ScaledGraph<OddsScale>& scaled, std::span<Question> questions,
                      std::span<const std::uint32_t> open, TreeLimits limits,
                      std::span<Ending> endings, Run& run) {
  const WalkTuning& tuning = run.tuning<WalkTuning>();
  const std::size_t room =
      std::min<std::size_t>({tuning.grove_nodes, tuning.grove_trees * limits.nodes,
                             run.max_memory() / run.memory_shares() / Grove::kNodeBytes});
  PerWorker<Grove> groves(run.threads());
  for_pieces(run.threads(), open.size(), 8 * tuning.grove_trees, [&](Piece piece) {
    std::vector<Seedling> seedlings;
    std::vector<std::size_t> places;  // Theirs, in `open`.
    for (std::size_t next = piece.begin; next < piece.end && !run.should_stop();) {
      seedlings.clear();
      places.clear();
      for (; next < piece.end && places.size() < tuning.grove_trees; ++next) {
        const Question& question = questions[open[next]];
        if (question.is_pair()) continue;
        seedlings.push_back({question.u, std::max(question.goal, limits.width)});
        places.push_back(next);
      }
      run.count(groves.get(piece.worker, scaled, room).grow(seedlings));
      for (std::size_t i = 0; i < places.size(); ++i) {
        questions[open[places[i]]].learn(seedlings[i].plus);
        if (seedlings[i].plus.width() <= seedlings[i].goal) endings[places[i]] = Ending::kReached;
      }
    }
  });
}

}  // namespace

std::vector<Ending> refine_marginals(const WalkGraph& graph, std::span<Question> questions,
                                     std::span<const std::uint32_t> open, TreeLimits limits,
                                     Run& run) {
  std::vector<Ending> endings(open.size(), Ending::kStopped);
  const auto* const odds = std::get_if<ScaledGraph<OddsScale>>(&graph);
  if (limits.are_small && odds != nullptr && !odds->open_leaves.empty())
    answer_in_groves(*odds, questions, open, limits, endings, run);
  const auto refine_all = [&]<class Scale>(const ScaledGraph<Scale>& scaled) {
    const PinOrder no_pins(scaled.graph->size(), kNeverPinned);
    PerWorker<WalkTree<Scale>> trees(run.threads());
    const std::size_t grain = std::clamp<std::size_t>(open.size() / 1024, 1, 256);
    for_pieces(run.threads(), open.size(), grain, [&](Piece piece) {
      if (run.should_stop()) return;
      for (std::size_t i = piece.begin; i < piece.end && !run.stopped(); ++i) {
        if (endings[i] == Ending::kReached) continue;
        WalkTree<Scale>& tree = trees.get(piece.worker, scaled, no_pins, run);
        endings[i] = answer(questions[open[i]], tree, limits);
      }
    });
  };
  std::visit(refine_all, graph);
  return endings;
}

}  // namespace spinbound
