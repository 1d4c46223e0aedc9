#include "model/contract.hpp"

#include <cassert>
#include <numeric>

#include "base/runtime/counting_sort.hpp"

namespace spinbound {
namespace {

/// Each edge between blocks is added up once, at its earlier block, and then copied to both rows.
/// The copies are made in an order that leaves the rows sorted. Each step says whether to go on.
class Contraction {
 public:
  Contraction(Spin blocks, const std::function<bool(double)>& go_on) : go_on_(go_on) {
    result_.field.assign(blocks, 0);
    result_.first.assign(blocks + 1, 0);
    end_.assign(blocks, 0);
  }

  bool add_up(const Graph& graph, std::span<const Tie> ties, double& slack) {
    const Spin blocks = result_.size();
    const Buffer<Spin> members = order_by_key(
        graph.size(), blocks + 1, [&](Spin v) { return std::min(ties[v].block, blocks); });
    // For each block, one past the latest edge that leads to it.
    Buffer<Arc> latest(blocks, 0);
    for (const Spin v : members) {
      const auto [block, sign] = ties[v];
      if (block == kNoSpin) break;
      if (!handle(1 + graph.degree(v))) return false;
      slack += std::abs(add_and_get_error(result_.field[block], sign * graph.field[v]));
      for (const Arc arc : graph.arcs(v)) {
        const Tie other = ties[graph.to[arc]];
        if (other.block <= block) continue;
        double* total = &result_.field[block];
        if (other.block != kNoSpin) {
          Arc& past = latest[other.block];
          if (past == 0 || edges_[past - 1].u != block) {
            edges_.push_back({block, other.block, 0});
            past = static_cast<Arc>(edges_.size());
          }
          total = &edges_[past - 1].coupling;
        }
        slack += std::abs(add_and_get_error(*total, sign * other.sign * graph.coupling[arc]));
      }
    }
    return true;
  }

  bool size_rows() {
    std::erase_if(edges_, [](const Edge& edge) { return edge.coupling == 0; });
    for (const Edge& edge : edges_) {
      if (!handle(1)) return false;
      ++result_.first[edge.u + 1];
      ++result_.first[edge.v + 1];
    }
    std::partial_sum(result_.first.begin(), result_.first.end(), result_.first.begin());
    std::copy_n(result_.first.begin(), end_.size(), end_.begin());
    result_.to.resize(2 * edges_.size());
    result_.coupling.resize(2 * edges_.size());
    return true;
  }

  bool fill_rows() {
    for (const Edge& edge : edges_) {
      if (!handle(1)) return false;
      append(edge.v, edge.u, edge.coupling);
    }
    // When v's turn comes, its row holds just the arcs to earlier blocks.
    for (const Spin v : result_.spins()) {
      if (!handle(1 + end_[v] - result_.first[v])) return false;
      for (const Arc arc : IndexRange{result_.first[v], end_[v]}) {
        append(result_.to[arc], v, result_.coupling[arc]);
      }
    }
    return true;
  }

  Graph take() { return std::move(result_); }

 private:
  void append(Spin from, Spin to, double coupling) {
    const Arc arc = end_[from]++;
    result_.to[arc] = to;
    result_.coupling[arc] = coupling;
  }

  bool handle(std::size_t items) {
    constexpr std::size_t kItemsBetweenReports = 4096;
    untold_ += items;
    return untold_ < kItemsBetweenReports || go_on_(static_cast<double>(std::exchange(untold_, 0)));
  }

  const std::function<bool(double)>& go_on_;
  std::size_t untold_ = 0;  // Spins and arcs handled since go_on_ was last told.
  Buffer<Edge> edges_;      // Between blocks, with u < v, in the order of u.
  Buffer<Arc> end_;         // For each block, the end of what its row holds so far.
  Graph result_;
};

}  // namespace

std::optional<Graph> contract(const Graph& graph, std::span<const Tie> ties, Spin blocks,
                              double& slack, const std::function<bool(double)>& go_on) {
  assert(ties.size() == graph.size());
  Contraction contraction(blocks, go_on);
  if (!contraction.add_up(graph, ties, slack) || !contraction.size_rows() ||
      !contraction.fill_rows()) {
    return std::nullopt;
  }
  return contraction.take();
}

Graph contract(const Graph& graph, std::span<const Tie> ties, Spin blocks, double& slack) {
  return *contract(graph, ties, blocks, slack, [](double /*items*/) { return true; });
}

}  // namespace spinbound
