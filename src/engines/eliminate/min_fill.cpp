#include "engines/eliminate/min_fill.hpp"

#include <set>
#include <tuple>

namespace spinbound {
namespace {

/// Of one look at a neighbour.
constexpr double kMinFillLookWork = 3.5;
/// It gives up after this many, as at hubs.
constexpr std::size_t kMostMinFillLooks = 200'000'000;

class MinFill {
 public:
  MinFill(const Graph& graph, int max_width, std::uint32_t variant, Run& run)
      : run_(run),
        max_width_(max_width),
        variant_(variant),
        neighbours_(graph.size()),
        keys_(graph.size()),
        marks_(graph.size()) {
    for (const Spin v : graph.spins()) {
      neighbours_[v].assign(graph.neighbours(v).begin(), graph.neighbours(v).end());
    }
    for (const Spin v : graph.spins()) score(v);
  }

  bool find(std::vector<Spin>& order) {
    order.clear();
    while (!queue_.empty() && !gave_up()) {
      order.push_back(std::get<2>(*queue_.begin()));
      queue_.erase(queue_.begin());
      eliminate(order.back());
    }
    run_.count(static_cast<double>(lookups_) * kMinFillLookWork);
    return order.size() == neighbours_.size();
  }

 private:
  using Key = std::tuple<std::size_t, std::uint32_t, Spin>;  // Fill, tie-break, spin.

  bool gave_up() {
    if (lookups_ >= next_poll_) {
      next_poll_ = lookups_ + (1 << 20);
      run_.should_stop();
    }
    return run_.stopped() || lookups_ >= kMostMinFillLooks;
  }

  void mark(const std::vector<Spin>& spins) {
    ++mark_;
    for (const Spin u : spins) marks_[u] = mark_;
    lookups_ += spins.size();
  }

  void score(Spin v) {
    if (std::get<2>(keys_[v]) == v) queue_.erase(keys_[v]);
    const std::vector<Spin>& around = neighbours_[v];
    if (std::ssize(around) > max_width_ || gave_up()) return;
    mark(around);
    lookups_ += 100;  // What the queue costs.
    std::size_t missing = around.size() * (around.size() - 1);
    for (const Spin u : around) {
      for (const Spin w : neighbours_[u]) missing -= marks_[w] == mark_ ? 1 : 0;
      lookups_ += neighbours_[u].size();
    }
    const std::uint32_t scrambled = (v + variant_) * (2654435761U + 81006 * variant_);
    keys_[v] = {missing, variant_ == 0 ? 0 : scrambled, v};
    queue_.insert(keys_[v]);
  }

  void eliminate(Spin v) {
    const std::vector<Spin> around = std::move(neighbours_[v]);
    std::vector<Spin> changed = around;
    for (const Spin u : around) {
      std::erase(neighbours_[u], v);
      mark(neighbours_[u]);
      const std::size_t before = neighbours_[u].size();
      for (const Spin w : around) {
        if (w != u && marks_[w] != mark_) neighbours_[u].push_back(w);
      }
      if (neighbours_[u].size() == before) continue;
      changed.insert(changed.end(), neighbours_[u].begin(), neighbours_[u].end());
    }
    std::sort(changed.begin(), changed.end());
    changed.erase(std::unique(changed.begin(), changed.end()), changed.end());
    for (const Spin u : changed) score(u);
  }

  Run& run_;
  int max_width_;
  std::uint32_t variant_;
  std::vector<std::vector<Spin>> neighbours_;  // With the ties made so far.
  std::vector<Key> keys_;                      // The last that each spin had in the queue.
  std::set<Key> queue_;             // The spins that are left and within the table width.
  std::vector<std::size_t> marks_;  // A spin is marked if this equals mark_.
  std::size_t mark_ = 0;
  std::size_t lookups_ = 0;          // Of neighbours: the work so far.
  std::size_t next_poll_ = 1 << 20;  // The value of lookups_ at which to ask whether to stop.
};

}  // namespace

bool min_fill_order(const Graph& graph, int max_width, std::uint32_t variant,
                    std::vector<Spin>& order, Run& run) {
  return MinFill(graph, max_width, variant, run).find(order);
}

}  // namespace spinbound
