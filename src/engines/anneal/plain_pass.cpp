#include "engines/anneal/plain_pass.hpp"

#include "engines/anneal/term_adder.hpp"

namespace spinbound {
namespace {

/// How far v agrees with its local field, in each replica.
LaneSums agreement_of(Spin v, const Graph& graph, const WholeTerms& terms,
                      std::span<const Lanes> spins) {
  if (terms.empty()) return {};
  TermAdder adder;
  adder.add(spins[v], terms.field[v]);
  for (const Arc arc : terms.coupling.empty() ? IndexRange{} : graph.arcs(v))
    adder.add(~(spins[v] ^ spins[graph.to[arc]]), terms.coupling[arc]);
  return adder.sums();
}

}  // namespace

bool is_taken(double cost, Rule rule, std::uint16_t cell, const Noise& noise, std::size_t entry) {
  const double threshold = 0x1p16 / ((rule == Rule::kHeatBath ? 1 : 0) + std::exp(cost));
  return cell + 1 <= threshold || (cell < threshold && cell + noise.detail(entry) < threshold);
}

void take_plain_pass(const PassRequest& request, Replicas& replicas, Noise& noise) {
  const Landscape& land = request.landscape;
  const Mix per_unit = request.cost_per_unit(request.mix);
  Cells cells;
  for (std::size_t i = 0; i < land.order.size(); ++i) {
    if (i % kStretch == 0) cells.fill(land.order.size() - i, noise);
    const Spin v = land.order[i];
    const LaneSums model = agreement_of(v, land.graph, land.terms, replicas.spins);
    const LaneSums base = agreement_of(v, land.graph, request.base, replicas.spins);
    for (int slot = 0; slot < kBatchSize; ++slot) {
      const int lane = lane_of(slot);
      const std::size_t entry = i % kStretch * kBatchSize + slot;
      const double cost = per_unit.model * model[lane] + per_unit.base * base[lane];
      if (!is_taken(cost, request.rule, cells[entry], noise, entry)) continue;
      replicas.spins[v] ^= Lanes{1} << lane;
      replicas.model[lane] -= 2 * model[lane];
      replicas.base[lane] -= 2 * base[lane];
    }
  }
}

}  // namespace spinbound
