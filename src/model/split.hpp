// The one way to split a model: into *parts* that are independent once a few spins are pinned.
//
// A part is solved once for each *case*: each state of the spins on its boundary. There are three
// kinds. A component has no boundary. A part that *hangs* on a cut vertex of its parent has that
// spin as its boundary. And a part with a boundary but no parent is a whole graph, conditioned on a
// few of its own spins.
#pragma once

#include <vector>

#include "model/problem.hpp"

namespace spinbound {

inline constexpr std::uint32_t kNoPart = kNoSpin;

struct Part {
  std::vector<Spin> spins;         ///< In order, with the boundary.
  std::vector<Spin> boundary;      ///< Bit i of a case is 1 when boundary[i] is +1.
  std::uint32_t parent = kNoPart;  ///< The part that it hangs on.

  [[nodiscard]] bool hangs() const { return parent != kNoPart; }
  [[nodiscard]] std::size_t cases() const { return std::size_t{1} << boundary.size(); }
  /// The index in `spins` of one of them.
  [[nodiscard]] Spin place_of(Spin v) const {
    return static_cast<Spin>(std::ranges::lower_bound(spins, v) - spins.begin());
  }
  /// For each of `spins`: its value in this case, or 0 if it is not on the boundary.
  [[nodiscard]] State pins_in(std::size_t which) const;
};

/// Each comes before its parent.
using Parts = std::vector<Part>;

class Components {
 public:
  Components(const Graph& graph, int threads);

  [[nodiscard]] std::size_t count() const { return count_; }
  /// In spins.
  [[nodiscard]] Spin largest() const { return largest_; }
  [[nodiscard]] bool are_joined(Spin u, Spin v) const {
    return count_ == 1 || root_[u] == root_[v];
  }

  /// One part for each. But if there are more than `few`, those of at most `small` spins make one
  /// part together.
  [[nodiscard]] Parts parts(std::size_t few, Spin small) const;

 private:
  Buffer<Spin> root_;  // For each spin: the smallest of its component. Unused if there is one.
  Buffer<Spin> size_;  // Of the component at each root. Empty if there is only one.
  std::size_t count_;
  Spin largest_;
};

/// The largest block of a connected graph and, for each cut vertex, the blocks that hang on it
/// (Hopcroft and Tarjan's depth-first search). Empty if there is no cut vertex.
Parts split_at_cut_vertices(const Graph& graph);

/// The whole graph, with these spins as its boundary. Empty if there are none.
Parts split_at(const Graph& graph, std::vector<Spin> pins);

/// The terms that belong to the part: all among its spins, but for the field of a spin that it
/// hangs on. `scratch` has kNoSpin for each spin of the graph, before and after.
Problem problem_of(const Graph& graph, const Part& part, Buffer<Spin>& scratch);

}  // namespace spinbound
