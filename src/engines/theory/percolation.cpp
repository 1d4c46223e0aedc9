#include "engines/theory/percolation.hpp"

#include "engines/theory/constants.hpp"
#include "engines/theory/weitz.hpp"

namespace spinbound {
namespace {

/// An upper bound on the chance that either of two increasing events happens. By Harris's
/// inequality it is at most what it would be if they were independent.
double either(double a, double b) { return std::min(1.0, (a + b * (1 - a)) * (1 + 8 * kRoundoff)); }

class PathSearch {
 public:
  PathSearch(const Region& region, double nodes, Run& run)
      : region_(region),
        graph_(region.graph),
        run_(run),
        nodes_left_(nodes),
        on_path_(graph_.size()) {
    for (const Spin v : graph_.spins()) {
      open_.push_back(
          max_influence(graph_.field[v], graph_.coupling_sum(v) + region.field_radius[v]));
    }
  }

  /// Paths whose chance falls below `threshold` are counted as if they reached the boundary.
  double bound(double threshold) {
    threshold_ = threshold;
    given_up_ = 0;
    double total = 0;
    for (Spin v = 0; v < region_.targets; ++v) total = either(total, reach(v, 1, 0));
    return total;
  }

  /// How much of the last bound is owed to paths that were not followed to their end.
  [[nodiscard]] double given_up() const { return given_up_; }
  [[nodiscard]] bool spent() const { return nodes_left_ <= 0; }

 private:
  /// The chance of an open path from v to the boundary that avoids the current one.
  double reach(Spin v, double weight, int depth) {
    if (region_.field_radius[v] > 0) return open_[v];
    weight *= open_[v];
    if ((arcs_since_poll_ += graph_.degree(v) + 1) > 65536) {
      arcs_since_poll_ = 0;
      if (run_.should_stop()) nodes_left_ = 0;
    }
    if (weight < threshold_ || depth == kMaxWalkDepth || --nodes_left_ <= 0) {
      given_up_ += weight;
      return open_[v];
    }
    on_path_[v] = true;
    double onward = 0;
    for (const Spin u : graph_.neighbours(v)) {
      if (!on_path_[u] && onward < 1) onward = either(onward, reach(u, weight, depth + 1));
    }
    on_path_[v] = false;
    return onward == 0 ? 0 : up(open_[v] * onward);
  }

  const Region& region_;
  const Graph& graph_;
  Run& run_;
  double nodes_left_;
  std::vector<double> open_;
  std::vector<bool> on_path_;
  double threshold_ = 0;
  double given_up_ = 0;
  std::size_t arcs_since_poll_ = 0;
};

}  // namespace

double percolation_bound(const Region& region, double nodes, Run& run) {
  PathSearch search(region, nodes, run);
  double best = 1;
  for (double threshold = 0.1; threshold > 1e-300 && !search.spent(); threshold /= 8) {
    best = std::min(best, search.bound(threshold));
    if (search.given_up() <= best * 1e-4) break;
    threshold = std::min(threshold, best);
  }
  return best;
}

}  // namespace spinbound
