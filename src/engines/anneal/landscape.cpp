#include "engines/anneal/landscape.hpp"

#include <bit>
#include <numeric>

#include "engines/anneal/tuning.hpp"
#include "model/sets.hpp"

namespace spinbound {
namespace {

// The work of a pass of one batch.
constexpr double kUpdateWork = 24;
constexpr double kFineUpdateWork = 38;
constexpr double kQuadWork = 2.5;
constexpr double kLookupWork = 2;

/// Shared quads are quicker if they need at most so many times the entries.
constexpr double kMostSharedEntries = 1.25;
/// With a larger coarse unit, the kernel's costs would not fit in 16 bits.
constexpr double kMostCoarseUnit = 0x1p-4;

/// Spins are reordered only within runs of this length, which stay in the cache.
constexpr Spin kOrderStretch = 256;

/// By a greedy colouring.
Buffer<Spin> order_by_colour(const Graph& graph) {
  Buffer<std::uint8_t> colour(graph.size());
  for (const Spin v : graph.spins()) {
    std::uint32_t taken = 0;
    for (const Spin u : graph.neighbours(v)) taken |= u < v ? 1U << colour[u] : 0;
    colour[v] = static_cast<std::uint8_t>(std::min(std::countr_one(taken), 31));
  }
  Buffer<Spin> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  for (Spin first = 0; first < graph.size(); first += kOrderStretch) {
    const std::span run(&order[first], std::min(kOrderStretch, graph.size() - first));
    std::ranges::stable_sort(run, {}, [&](Spin v) { return colour[v]; });
  }
  return order;
}

/// If the graph is bipartite, moves its larger side to the front and returns the size of that.
Spin put_side_first(const Graph& graph, Buffer<Spin>& order) {
  const State side = signs_along_forest(graph, [](Arc) { return -1; });
  for (const Spin v : graph.spins()) {
    if (std::ranges::any_of(graph.neighbours(v), [&](Spin u) { return side[u] == side[v]; }))
      return 0;
  }
  const int larger = std::reduce(side.begin(), side.end(), 0L) >= 0 ? 1 : -1;
  std::stable_partition(order.begin(), order.end(), [&](Spin v) { return side[v] == larger; });
  return static_cast<Spin>(std::ranges::count(side, larger));
}

/// Of the tables of one set of terms.
double lookup_work(const Quads& quads, Grain grain) {
  return quads.first.back() *
         (static_cast<int>(grain) * kLookupWork + (quads.are_shared() ? 0 : kQuadWork));
}

}  // namespace

double batch_pass_work(const Graph& graph) {
  return (graph.size() + 8) * kUpdateWork + graph.extent() / 4 * (kLookupWork + kQuadWork);
}

double landscape_bytes(const Graph& graph) {
  const double quads = (graph.extent() + 2.0 * graph.size()) / 4;
  return 16 * graph.extent() + quads * (sizeof(Quad) + 4 * sizeof(SumTable));
}

Landscape::Landscape(const Graph& whole, double most_roughness, const Run& run)
    : graph(whole), order(order_by_colour(whole)) {
  is_dense = graph.extent() >= (1 + run.tuning<KernelTuning>().dense_degree) * graph.size();
  if (is_dense) summed_out = put_side_first(graph, order);
  quads = Quads(graph, order, false);
  if (is_dense) {
    Quads shared(graph, order, true);
    if (shared.first.back() <= kMostSharedEntries * quads.first.back()) quads = std::move(shared);
  }

  for (const Grain tried : {Grain::kCoarse, Grain::kFine}) {
    RealTerms left{graph, graph.field, graph.coupling};
    if (tried == Grain::kCoarse && left.unit(tried) > kMostCoarseUnit) continue;
    WholeTerms rounded(left, grain = tried);
    roughness = left.norm();
    if (grain == Grain::kCoarse && roughness > most_roughness) continue;
    terms = TabledTerms(std::move(rounded), grain, graph, order, quads);
    residual = WholeTerms(left, Grain::kFine);
    break;
  }
  // Half a unit for each term, and far more than the one rounding in what was left of it.
  slack = 0.501 * residual.unit * graph.extent();
  pass_work = (graph.size() + 8) * (grain == Grain::kCoarse ? kUpdateWork : kFineUpdateWork) +
              lookup_work(quads, grain);
}

TabledTerms Landscape::tabulate(RealTerms other) const {
  return {WholeTerms(other, grain), grain, graph, order, quads};
}

}  // namespace spinbound
