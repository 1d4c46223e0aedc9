// Series reduction: a spin with at most two neighbours sums out into their fields and a coupling
// between them. It needs no order and no tables, so it is several times as quick as a step of
// elimination. Nothing is left of most small clusters of a sparse graph, and a core of the others.
//
// It works on n = (s + 1) / 2. Up to a constant, a state's weight is then the product of the odds
// x_v of the spins with n_v = 1, and of the gains g_uv = e^(4 J_uv) of the edges between them. A
// spin with neighbours a and b sums to T(n_a, n_b) = 1 + x g_a^n_a g_b^n_b. So T(0, 0) joins the
// constant, x_a gains the factor T(1, 0) / T(0, 0), x_b likewise, and g_ab what is left of T(1, 1).
#pragma once

#include <optional>

#include "base/runtime/run.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// Keeps its memory from one graph to the next.
class SeriesReduction {
 public:
  explicit SeriesReduction(Run& run) : run_(run) {}

  /// Returns ln Z of the graph less that of core(). Nothing if its terms are too strong for odds,
  /// or the run was stopped.
  std::optional<Sum> reduce(const Graph& graph);

  /// The spins that a successful reduce() left, in their old order. Its rows are not sorted.
  [[nodiscard]] const Graph& core() const { return core_; }

 private:
  struct Site {
    double odds;           // Its x.
    Arc first;             // Of its links, which stand where its arcs do in the graph.
    std::uint32_t degree;  // Of those that are left; kGone once it is summed out.
  };

  struct Link {
    Spin to;      // A spin that is left.
    double gain;  // The same in both directions.
  };

  static constexpr std::uint32_t kGone = kNoSpin;

  bool load(const Graph& graph);
  [[nodiscard]] std::span<Link> links(Spin v) {
    return {links_.data() + sites_[v].first, sites_[v].degree};
  }
  [[nodiscard]] bool can_sum_out(Spin v);
  void sum_out(Spin v);
  void take_product();
  /// The link from v to `to`; null if there is none.
  [[nodiscard]] Link* find(Spin v, Spin to);
  /// Takes the link to `gone` out of the row of v.
  void unlink(Spin v, Spin gone);
  /// Makes that link lead to `to`, with this gain, or joins it to one that does.
  void relink(Spin v, Spin gone, Spin to, double gain);
  void keep_core();

  Run& run_;
  double since_poll_ = 0;     // The Graph::extent that it has seen since Run::should_stop.
  double last_coupling_ = 0;  // That it has seen...
  double last_gain_ = 1;      // ...and the gain of that.

  // The present graph. load() and reduce() set these together.
  Buffer<Site> sites_;
  Buffer<Link> links_;
  std::vector<Spin> waiting_;  // Spins whose turn has come, and that have not been looked at since.
  Spin summed_ = 0;            // How many spins are gone.
  Sum total_;                  // What has been taken out, as a logarithm...
  double product_ = 1;         // ...and as a factor, which is at least 1.
  Buffer<Spin> place_;         // In the core, of the spins that are left.
  Graph core_;
};

}  // namespace spinbound
