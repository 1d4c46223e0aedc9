#include "model/leaves.hpp"

#include "base/runtime/parallel.hpp"
#include "model/saturate.hpp"

namespace spinbound {

std::vector<Leaf> fold_leaves(Problem& problem, const Run& run, std::span<const Spin> keep) {
  if (run.method() == Method::weitz) return {};
  const int threads = run.threads();
  Graph& graph = problem.graph;
  if (count_where(threads, graph.size(), [&](Spin v) { return graph.degree(v) == 1; }) == 0)
    return {};

  Buffer<std::uint32_t> degree(graph.size());
  for (const Spin v : graph.spins()) degree[v] = graph.degree(v);
  for (const Spin v : keep) {
    if (const Spin index = problem.index_of(v); index != kNoSpin) degree[index] = kNoSpin;
  }
  std::vector<Sum> field(graph.size());
  for (const Spin v : graph.spins()) field[v].add(graph.field[v]);

  const Buffer<Spin> model_spin = problem.model_spins();
  State folded(graph.size(), 0);
  std::vector<Leaf> leaves;
  for (Spin v : graph.spins()) {
    while (degree[v] == 1) {
      Arc arc = graph.first[v];
      while (folded[graph.to[arc]] != 0) ++arc;
      const Spin parent = graph.to[arc];
      const SummedOut sum = sum_out(field[v].value(), graph.coupling[arc]);
      problem.constant.add(sum.constant, sum.constant_error);
      field[parent].add(sum.field, sum.field_error);
      leaves.push_back({model_spin[v], model_spin[parent], field[v].value(), graph.coupling[arc]});
      problem.slack += field[v].error();
      folded[v] = 1;
      degree[v] = 0;
      --degree[parent];
      v = parent;
    }
  }

  TermErrors errors;
  for (const Spin v : graph.spins()) {
    graph.field[v] = field[v].value();
    if (folded[v] == 0) errors.field.push_back(field[v].error());
  }
  problem.remove(folded);
  saturate(problem, errors, threads);
  add_to_slack(problem, errors, threads);
  std::reverse(leaves.begin(), leaves.end());
  return leaves;
}

}  // namespace spinbound
