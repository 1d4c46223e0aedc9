#include "walk/marginals.hpp"

#include "runtime/parallel.hpp"
#include "walk/tree.hpp"

namespace spinbound {

std::vector<Spin> refine_marginals(const WalkGraph& graph, std::span<const Spin> spins,
                                   double width, std::size_t node_limit,
                                   std::span<Interval> probability, bool& out_of_memory, Run& run) {
  std::vector<Ending> ends(spins.size());
  const auto refine_all = [&]<class Scale>(const ScaledGraph<Scale>& scaled) {
    const PinOrder no_pins(scaled.graph->size(), kNeverPinned);
    PerWorker<WalkTree<Scale>> trees(run.threads());
    const std::size_t grain = std::clamp<std::size_t>(spins.size() / 1024, 1, 256);
    for_pieces(run.threads(), spins.size(), grain, [&](Piece piece) {
      WalkTree<Scale>& tree = trees.get(piece.worker, scaled, no_pins, run);
      run.should_stop();
      for (std::size_t i = piece.begin; i < piece.end; ++i) {
        tree.start(spins[i], 0);
        ends[i] = tree.refine_probability(width, node_limit);
        probability[spins[i]] = intersect(probability[spins[i]], tree.probability());
      }
    });
  };
  std::visit(refine_all, graph);

  std::vector<Spin> open;
  for (std::size_t i = 0; i < spins.size(); ++i) {
    if (ends[i] == Ending::kOverBudget) open.push_back(spins[i]);
    out_of_memory |= ends[i] == Ending::kOutOfMemory;
  }
  return open;
}

}  // namespace spinbound
