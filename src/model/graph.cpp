#include "model/graph.hpp"

#include <algorithm>
#include <numeric>

#include "base/runtime/parallel.hpp"

namespace spinbound {
namespace {

/// Each worker reads every edge but writes only the rows that it owns, so none needs a lock and
/// each row keeps the order of the edge list.
void fill_rows(Graph& graph, std::span<const Edge> edges, int threads) {
  constexpr std::size_t kMaxWriters = 4;
  const std::size_t n = graph.size();
  const std::size_t rows =
      std::max(kLightGrain, n / std::min<std::size_t>(threads, kMaxWriters) + 1);
  const auto for_each_arc = [&](Piece piece, const auto& visit) {
    const std::size_t count = piece.end - piece.begin;
    for (const Edge& edge : edges) {
      if (edge.u - piece.begin < count) visit(edge.u, edge.v, edge.coupling);
      if (edge.v - piece.begin < count) visit(edge.v, edge.u, edge.coupling);
    }
  };

  // While the rows fill, cursor[v] runs from the start of row v to its end.
  graph.first.resize(n + 1);
  Arc* const cursor = graph.first.data() + 1;
  for_pieces(threads, n, rows, [&](Piece piece) {
    std::fill(cursor + piece.begin, cursor + piece.end, 0);
    for_each_arc(piece, [&](Spin from, Spin, double) { ++cursor[from]; });
  });
  Arc total = 0;
  for (std::size_t v = 0; v < n; ++v) total += std::exchange(cursor[v], total);

  graph.to.resize(total);
  graph.coupling.resize(total);
  for_pieces(threads, n, rows, [&](Piece piece) {
    for_each_arc(piece, [&](Spin from, Spin to, double coupling) {
      const Arc arc = cursor[from]++;
      graph.to[arc] = to;
      graph.coupling[arc] = coupling;
    });
  });
}

/// Whether the row of v is sorted, with no repeated edge and no zero.
bool is_tidy(const Graph& graph, Spin v) {
  std::int64_t last = -1;
  for (const Arc arc : graph.arcs(v)) {
    if (graph.to[arc] <= last || graph.coupling[arc] == 0) return false;
    last = graph.to[arc];
  }
  return true;
}

void merge_repeats(Graph& graph, double& error) {
  Arc kept = 0;
  Arc arc = 0;
  for (const Spin v : graph.spins()) {
    for (const Arc row_end = graph.first[v + 1]; arc < row_end;) {
      const Spin to = graph.to[arc];
      const auto repeats = graph.coupling.begin() + arc;
      while (arc < row_end && graph.to[arc] == to) ++arc;
      // Both directions must add in one order to round alike.
      std::sort(repeats, graph.coupling.begin() + arc);
      Sum sum;
      std::for_each(repeats, graph.coupling.begin() + arc, [&](double term) { sum.add(term); });
      if (v < to) error += sum.error();
      if (sum.value() == 0) continue;
      graph.to[kept] = to;
      graph.coupling[kept++] = sum.value();
    }
    graph.first[v + 1] = kept;
  }
  graph.to.resize(kept);
  graph.coupling.resize(kept);
}

}  // namespace

std::vector<Spin> spins_below(std::size_t count) {
  std::vector<Spin> spins(count);
  std::iota(spins.begin(), spins.end(), 0);
  return spins;
}

std::size_t sort_rows(Graph& graph, int threads) {
  return sum_pieces(threads, graph.size(), kLightGrain, [&](Piece piece) {
    std::size_t untidy = 0;
    std::vector<std::pair<Spin, double>> row;
    for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
      if (is_tidy(graph, v)) continue;
      row.clear();
      for (const Arc arc : graph.arcs(v)) row.emplace_back(graph.to[arc], graph.coupling[arc]);
      std::sort(row.begin(), row.end());
      for (const Arc arc : graph.arcs(v)) {
        std::tie(graph.to[arc], graph.coupling[arc]) = row[arc - graph.first[v]];
      }
      untidy += is_tidy(graph, v) ? 0 : 1;
    }
    return untidy;
  });
}

Graph build_graph(std::span<const double> field, std::span<const Edge> edges, int threads,
                  double& error) {
  Graph graph;
  graph.field.resize(field.size());
  for_each_index(threads, field.size(), [&](std::size_t v) { graph.field[v] = field[v]; });
  fill_rows(graph, edges, threads);
  if (sort_rows(graph, threads) > 0) merge_repeats(graph, error);
  return graph;
}

Buffer<Spin> remove_spins(Graph& graph, std::span<const std::int8_t> marked) {
  Buffer<Spin> index(graph.size());
  Spin spins = 0;
  for (const Spin v : graph.spins()) index[v] = marked[v] != 0 ? kNoSpin : spins++;

  Arc kept = 0;
  Arc arc = 0;
  for (const Spin v : graph.spins()) {
    for (const Arc row_end = graph.first[v + 1]; arc < row_end; ++arc) {
      if (index[v] == kNoSpin || index[graph.to[arc]] == kNoSpin) continue;
      graph.to[kept] = index[graph.to[arc]];
      graph.coupling[kept++] = graph.coupling[arc];
    }
    if (index[v] == kNoSpin) continue;
    graph.field[index[v]] = graph.field[v];
    graph.first[index[v] + 1] = kept;
  }
  graph.field.resize(spins);
  graph.first.resize(spins + 1);
  graph.to.resize(kept);
  graph.coupling.resize(kept);
  return index;
}

void load_induced(const Graph& graph, std::span<const Spin> spins, std::span<const Spin> index,
                  Graph& part) {
  part.clear();
  if (spins.size() > kLightGrain) {
    std::size_t arcs = 0;
    for (const Spin v : spins) arcs += graph.degree(v);
    part.reserve(spins.size(), arcs);
  }
  for (const Spin v : spins) {
    for (const Arc arc : graph.arcs(v)) {
      if (index[graph.to[arc]] >= spins.size()) continue;
      part.to.push_back(index[graph.to[arc]]);
      part.coupling.push_back(graph.coupling[arc]);
    }
    part.field.push_back(graph.field[v]);
    part.first.push_back(static_cast<Arc>(part.to.size()));
  }
}

bool is_ferromagnet(const Graph& graph, int threads) {
  return count_where(threads, graph.to.size(),
                     [&](std::size_t arc) { return graph.coupling[arc] < 0; }) == 0;
}

bool has_no_fields(const Graph& graph) {
  return std::ranges::all_of(graph.field, [](double field) { return field == 0; });
}

double sum_of_terms(const Graph& graph) {
  double total = 0;
  for (const Spin v : graph.spins()) total += std::abs(graph.field[v]) + graph.coupling_sum(v) / 2;
  return Interval::around(0, total + kUnderflow).hi;
}

double sum_of_squared_degrees(const Graph& graph, int threads) {
  return sum_each_index<double>(threads, graph.size(), [&](double& total, Spin v) {
    total += static_cast<double>(graph.degree(v)) * graph.degree(v);
  });
}

Sum log_weight(const Graph& graph, const State& state, int threads) {
  return sum_each_index<Sum>(threads, graph.size(), [&](Sum& total, Spin v) {
    if (state[v] == 0) return;
    double field = graph.field[v];
    double error = 0;
    for (const Arc arc : graph.arcs(v)) {
      const Spin u = graph.to[arc];
      if (u < v) error += std::abs(add_and_get_error(field, graph.coupling[arc] * state[u]));
    }
    total.add(field * state[v], error);
  });
}

}  // namespace spinbound
