#include "engines/walk/marginals.hpp"

#include "base/runtime/parallel.hpp"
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

}  // namespace

std::vector<Ending> refine_marginals(const WalkGraph& graph, std::span<Question> questions,
                                     std::span<const std::uint32_t> open, TreeLimits limits,
                                     Run& run) {
  std::vector<Ending> endings(open.size(), Ending::kStopped);
  const auto refine_all = [&]<class Scale>(const ScaledGraph<Scale>& scaled) {
    const PinOrder no_pins(scaled.graph->size(), kNeverPinned);
    PerWorker<WalkTree<Scale>> trees(run.threads());
    const std::size_t grain = std::clamp<std::size_t>(open.size() / 1024, 1, 256);
    for_pieces(run.threads(), open.size(), grain, [&](Piece piece) {
      if (run.should_stop()) return;
      WalkTree<Scale>& tree = trees.get(piece.worker, scaled, no_pins, run);
      for (std::size_t i = piece.begin; i < piece.end && !run.stopped(); ++i) {
        endings[i] = answer(questions[open[i]], tree, limits);
      }
    });
  };
  std::visit(refine_all, graph);
  return endings;
}

}  // namespace spinbound
