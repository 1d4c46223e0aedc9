#include "model/terms.hpp"

#include <fmt/core.h>

#include "base/runtime/counting_sort.hpp"
#include "spinbound/error.hpp"

namespace spinbound {

std::vector<Edge> distinct_edges(const ModelData& model) {
  std::vector<Edge> edges(model.edges.begin(), model.edges.end());
  const auto smaller_end = [&](std::size_t i) {
    return std::min(model.edges[i].u, model.edges[i].v);
  };
  // For each larger end, the first edge to it from the last smaller end that had one.
  struct First {
    Spin from = kNoSpin;
    std::uint32_t edge = 0;
    Sum total;  // Of its repeats, so that huge ones which cancel leave the small ones.
  };
  Buffer<First> first(model.size());
  for (const std::uint32_t i : order_by_key(edges.size(), model.size(), smaller_end)) {
    First& earlier = first[std::max(edges[i].u, edges[i].v)];
    if (earlier.from != smaller_end(i)) earlier = {smaller_end(i), i};
    earlier.total.add(edges[i].coupling);
    if (earlier.edge == i) continue;
    edges[earlier.edge].coupling = earlier.total.value();
    edges[i].u = kNoSpin;
  }
  std::erase_if(edges, [](const Edge& edge) { return edge.u == kNoSpin; });
  return edges;
}

void require_finite_sums(const ModelData& model, double beta, int threads) {
  // Leaves room for the small multiples of a log weight that the methods form.
  constexpr double kMaxLogWeight = 1e306;
  const double fields = sum_each_index<double>(
      threads, model.size(), [&](double& total, Spin v) { total += std::abs(model.field[v]); });
  const double couplings = sum_each_index<double>(
      threads, model.edges.size(),
      [&](double& total, std::size_t i) { total += std::abs(model.edges[i].coupling); });
  const double size = fields + couplings + std::abs(model.offset.value());
  if (size * std::max(1.0, std::abs(beta)) <= kMaxLogWeight) return;
  throw InputError(fmt::format(
      "the sizes of the fields, couplings and offset, with beta, add up to more than {}; use a pin "
      "for a field that is meant to be infinite",
      kMaxLogWeight));
}

Model scaled_by(const Model& model, double beta) {
  require_finite_sums(data_of(model), beta);
  Model scaled = model;
  ModelData& data = data_of(scaled);
  for (double& field : data.field) field *= beta;
  for (Edge& edge : data.edges) edge.coupling *= beta;
  const double offset = data.offset.value() * beta;
  data.offset = {};
  data.offset.add(offset);
  return scaled;
}

}  // namespace spinbound
