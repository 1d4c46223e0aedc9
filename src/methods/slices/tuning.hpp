// The settings of method `slices`.
#pragma once

#include <cstddef>
#include <cstdint>

namespace spinbound {

struct SliceTuning {
  std::uint32_t trace_spins = 21;   ///< Of a slice that is solved by three matrices; at most 30.
  std::uint32_t listed_spins = 12;  ///< Of one whose other spins are summed out; at most 20...
  double longest_slice = 2e7;       ///< ...and fewer, if it would take more work than this.
  int narrow_width = 20;            ///< The table width of one that is eliminated.
  double planning_per_arc = 30;     ///< The work of the first step.

  double first_anneal = 500;    ///< Of an order, in passes over its tree.
  double longest_anneal = 2e5;  ///< Likewise.
  double anneal_odds = 12;      ///< Against an anneal paying for itself.

  std::size_t bunch_bits = 11;    ///< The slices are ordered, and bounded, in 2^this bunches.
  double piece_work = 2e6;        ///< A thread takes slices for this much work at a time...
  std::size_t batch_pieces = 64;  ///< ...and the bounds are updated after this many such pieces.
  double short_step = 5e7;        ///< A step may always go on for this long.
};

}  // namespace spinbound
