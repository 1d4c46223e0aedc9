#include "eliminate/min_fill.hpp"

#include <set>
#include <tuple>

namespace spinbound {
namespace {

/// About a third of a second. Hubs make the method quadratic.
constexpr std::size_t kMaxLookups = 200'000'000;

class MinFill {
 public:
  MinFill(const Graph& graph, int max_width, std::uint32_t variant)
      : max_width_(max_width),
        variant_(variant),
        neighbours_(graph.size()),
        keys_(graph.size()),
        marks_(graph.size()) {
    for (const Spin v : graph.spins()) {
      neighbours_[v].assign(graph.neighbours(v).begin(), graph.neighbours(v).end());
    }
    for (const Spin v : graph.spins()) score(v);
  }

  bool run(std::vector<Spin>& order) {
    order.clear();
    while (!queue_.empty() && lookups_ < kMaxLookups) {
      order.push_back(std::get<2>(*queue_.begin()));
      queue_.erase(queue_.begin());
      eliminate(order.back());
    }
    return order.size() == neighbours_.size();
  }

 private:
  using Key = std::tuple<std::size_t, std::uint32_t, Spin>;  // Fill, tie-break, spin.

  void mark(const std::vector<Spin>& spins) {
    ++mark_;
    for (const Spin u : spins) marks_[u] = mark_;
    lookups_ += spins.size();
  }

  void score(Spin v) {
    if (std::get<2>(keys_[v]) == v) queue_.erase(keys_[v]);
    const std::vector<Spin>& around = neighbours_[v];
    if (std::ssize(around) > max_width_ || lookups_ >= kMaxLookups) return;
    mark(around);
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

  int max_width_;
  std::uint32_t variant_;
  std::vector<std::vector<Spin>> neighbours_;
  std::vector<Key> keys_;
  std::set<Key> queue_;
  std::vector<std::size_t> marks_;
  std::size_t mark_ = 0;
  std::size_t lookups_ = 0;
};

}  // namespace

bool min_fill_order(const Graph& graph, int max_width, std::uint32_t variant,
                    std::vector<Spin>& order) {
  return MinFill(graph, max_width, variant).run(order);
}

}  // namespace spinbound
