#include "engines/walk/pilot.hpp"

#include "base/runtime/parallel.hpp"
#include "engines/walk/tree.hpp"

namespace spinbound {

Buffer<float> pilot_terms(const WalkGraph& graph, const PinOrder& order, std::uint32_t pinned,
                          std::size_t nodes, Run& run) {
  constexpr float kNegligible = 1e-13F;
  Buffer<float> worst(order.size());
  const auto try_all = [&]<class Scale>(const ScaledGraph<Scale>& scaled) {
    PerWorker<WalkTree<Scale>> trees(run.threads());
    for_pieces(run.threads(), order.size(), 64, [&](Piece piece) {
      WalkTree<Scale>& tree = trees.get(piece.worker, scaled, order, run);
      run.should_stop();
      for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
        tree.start_term(v, order[v], std::min(order[v], pin_code(pinned, -1)));
        tree.refine_to(kNegligible, nodes);
        worst[v] = static_cast<float>(std::min(tree.neg_log_probability().hi, 1e30));
      }
    });
  };
  std::visit(try_all, graph);
  return worst;
}

}  // namespace spinbound
