// The step from one layer to the next, as a walk along both lines at once. At each *position* it
// either *reads* a spin of the old layer, which is summed out, or *writes* one of the new layer.
// It carries the values of the spins that are linked to any still to come. On a square lattice:
//
//     old   x1 -- x2 -- x3       positions   x1  y1  x2  y2  x3  y3
//           |     |     |        carried     x1  x1  x2  x2  x3  x3    read: they make a `part`
//     new   y1 -- y2 -- y3                       y1  y1  y2  y2  y3    written: a `block`
//
// Different blocks differ in a spin of the result, so they are orthogonal and can be kept apart.
#pragma once

#include <span>

#include "engines/sweep/layers.hpp"

namespace spinbound {

/// The spins that are carried on one side, as the bits of a state; the latest is at the top.
struct Carried {
  std::uint32_t bits = 0;  ///< On arriving at a position.
  std::uint32_t kept = 0;  ///< Marks those that stay. The position's own spin goes on top of them.
  std::uint32_t kept_bits = 0;  ///< Their number.

  [[nodiscard]] std::uint32_t states() const { return 1U << bits; }
  [[nodiscard]] std::uint32_t kept_states() const { return 1U << kept_bits; }
};

/// An edge from a position's spin to one that is carried.
struct CarriedEdge {
  Arc arc;
  std::uint32_t bit;  ///< In the part or the block.
  bool to_written;    ///< Which of those.
};

struct Position {
  bool writes;
  std::uint32_t site;        ///< In the new layer if it writes, and otherwise in the old.
  Carried read;              ///< Their values are the part.
  Carried written;           ///< Their values are the block. All stay unless the position writes.
  std::uint32_t memory;      ///< Marks the bits on its own side that are the state of its Site.
  std::uint32_t first_edge;  ///< Into the step's edges...
  std::uint32_t last_edge;   ///< ...and one past the end.

  [[nodiscard]] std::uint32_t next_parts() const { return read.kept_states() * (writes ? 1 : 2); }
  [[nodiscard]] std::uint32_t next_blocks() const {
    return written.kept_states() * (writes ? 2 : 1);
  }
  [[nodiscard]] std::uint32_t next_block(std::uint32_t block, std::uint32_t value) const {
    return writes ? extract_bits(block, written.kept) + value * written.kept_states() : block;
  }
};

class Transfer {
 public:
  /// Merges the lines of two neighbouring layers so that few spins are carried. Returns false if
  /// it needs more than Layers::kMaxMemory.
  bool plan(const Layers& layers, std::uint32_t from, std::uint32_t to);

  [[nodiscard]] std::span<const Position> positions() const { return positions_; }
  [[nodiscard]] std::span<const CarriedEdge> edges(const Position& position) const {
    return {edges_.data() + position.first_edge, edges_.data() + position.last_edge};
  }
  /// The sum over the positions of blocks times parts squared, to which its work is proportional.
  [[nodiscard]] double cost() const;
  /// What that sum is for each spin of a square lattice.
  static constexpr double kSquareCost = 16;

 private:
  /// One of the two lines.
  struct Side {
    std::uint32_t layer;
    std::span<const Site> sites;
    std::vector<std::uint32_t> needed_until;  // For each site: 1 + its last neighbour across.
    std::vector<std::uint32_t> carried;       // Sites, in order.
    std::uint32_t next = 0;                   // The first site that has no position yet.

    void start(const Layers& layers, std::uint32_t own_layer, std::uint32_t other_layer);
    [[nodiscard]] bool is_done() const { return next == sites.size(); }
    /// Marks the carried sites that are still needed once the two lines have got so far.
    [[nodiscard]] std::uint32_t needed(std::uint32_t own_next, std::uint32_t other_next) const;
    Carried keep(std::uint32_t mask);
  };

  /// The number of spins that are needed after the next site of `own`.
  static int carried_after(const Side& own, const Side& other);
  [[nodiscard]] bool should_write() const;
  void add_position(const Layers& layers, bool writes);

  Side old_;
  Side new_;
  std::vector<Position> positions_;
  std::vector<CarriedEdge> edges_;
};

}  // namespace spinbound
