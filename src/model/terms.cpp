#include "model/terms.hpp"

#include <fmt/core.h>

#include <numeric>

#include "runtime/parallel.hpp"
#include "spinbound/error.hpp"

namespace spinbound {

std::vector<Edge> distinct_edges(const ModelData& model) {
  std::vector<Edge> edges(model.edges.begin(), model.edges.end());
  const auto key = [&](std::size_t i) {
    return std::pair<Spin, Spin>(std::minmax(model.edges[i].u, model.edges[i].v));
  };
  std::vector<std::size_t> order(edges.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return key(a) < key(b); });
  for (std::size_t first = 0, i = 1; i < order.size(); ++i) {
    if (key(order[i]) != key(order[first])) {
      first = i;
      continue;
    }
    edges[order[first]].coupling += edges[order[i]].coupling;
    edges[order[i]].u = kNoSpin;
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
