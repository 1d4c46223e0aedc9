// Many small walk trees, grown side by side.
//
// A single tree spends much of its time on choices that the processor cannot foresee: which leaf to
// expand, and whether to go on below it. Here a choice only decides whether an entry stays in a
// list, and each loop runs over such a list, of all the trees at once. The trees grow best-first,
// as in tree.hpp and in its arithmetic. They know no pins, and their leaves come from tables.
#pragma once

#include <span>

#include "engines/walk/walker.hpp"

namespace spinbound {

/// The root of one tree.
struct Seedling {
  Spin root;
  double goal;                      ///< The width that is good enough.
  Interval plus = kAnyProbability;  ///< The result: it encloses P(root = +1), whatever the room.
};

class Grove : WalkArrays {
 public:
  /// The most that it takes for each node of its room.
  static constexpr std::size_t kNodeBytes = 84;

  /// With room for so many nodes, in all trees together. The graph must have its open leaves, and
  /// outlive this object.
  Grove(const ScaledGraph<OddsScale>& scaled, std::size_t nodes);

  /// Grows new trees until each has met its goal or can go no further, or the room has run out.
  /// Returns the work.
  double grow(std::span<Seedling> seedlings);

 private:
  /// A node, as its parent sees it.
  struct Branch {
    Odds message;
    float spread;  // The width of the message.
    /// The part of it that the most important leaf below owns. It must be 0 for a leaf that closes
    /// a cycle: nothing else keeps that from being expanded.
    float priority;
    Arc arc;             // From the parent.
    std::uint32_t fork;  // Its own. A leaf has its parent's instead, plus kLeaf.
  };

  /// A node that has been expanded. It has a branch for each neighbour but its parent.
  struct Fork {
    SpinFilter walk;  // From the root to here, both included.
    Spin spin;
    std::uint32_t parent;  // Its fork; kNoFork at a root.
    std::uint32_t branch;  // Its own, among its parent's.
    std::uint32_t first;   // Of its branches...
    std::uint32_t count;   // ...and their number.
    float shrink;  // Its own spread over the sum of theirs, and so their scale over its own.
  };

  /// A fork below which a pass expands leaves.
  struct Visit {
    std::uint32_t fork;
    float scale;  // Of its own branch. A branch matters if its priority times its scale reaches 1.
  };

  /// A leaf that a pass expands.
  struct Bud {
    std::uint32_t branch;
    float scale;  // As for a Visit.
  };

  struct Tally;

  static constexpr std::uint32_t kLeaf = std::uint32_t{1} << 31;
  static constexpr std::uint32_t kNoFork = ~std::uint32_t{0};

  bool make_room_for(Spin v);
  void plant(Spin root);
  bool start_pass(std::span<Seedling> seedlings);
  void take_pass();
  template <std::uint32_t kUsual>
  void find_buds(Visit visit);
  void expand_buds();
  void prefetch_row(Spin v) const;
  void sprout(std::uint32_t bud);
  void close_cycles(const Fork& fork);
  void set_leaf(std::size_t branch, std::uint32_t parent, Arc arc, ShortOdds message);
  template <std::uint32_t kUsual>
  [[nodiscard]] Tally tally_of(const Fork& fork) const;
  void send_up(Fork& fork);

  /// An array of which a first part is in use. An entry can be offered, and kept or not, with no
  /// branch.
  template <class T>
  struct List {
    Buffer<T> entries;
    std::size_t size = 0;

    explicit List(std::size_t most) : entries(most + 1) {}
    T& operator[](std::size_t i) { return entries[i]; }
    const T& operator[](std::size_t i) const { return entries[i]; }
    void push_if(bool keep, T entry) {
      entries[size] = entry;
      size += keep ? 1 : 0;
    }
  };

  std::size_t room_;  // For branches and roots together, so no list is longer.

  // The present trees. grow() resets all of these together.
  List<Branch> branches_;
  List<Fork> forks_;       // The roots come first, in the order of the seedlings.
  std::size_t roots_ = 0;  // Their number.
  bool is_full_ = false;   // Whether a node was refused for lack of room.
  std::size_t looks_ = 0;  // At leaves, in search of cycles.

  // The present pass.
  List<Visit> visits_;           // To forks: first the roots, and then each after its parent.
  List<Bud> buds_;               // The leaves that it has found, and not yet expanded.
  List<std::uint32_t> crowded_;  // The newest forks that may be next to their own walk.
};

}  // namespace spinbound
