// Eliminates the nodes of a sheet that are not open, two at a time, and bounds the error
// afterwards.
//
// Pivots are found as by a rook. One that is small next to an entry at an open node waits, and is
// tried again in a larger sheet (Duff and Reid 1983). So the multipliers stay small however cold
// the model is, and each level of a dissection loses only a few bits.
//
// In a cold glass nearly as many nodes wait as are open. So each takes over the entries of an open
// node, as in a step of Parlett and Reid (1970), and leaves a row of zeros that costs nothing.
#pragma once

#include "engines/pfaffian/multipliers.hpp"
#include "engines/pfaffian/sheet.hpp"
#include "engines/pfaffian/work.hpp"

namespace spinbound {

/// For a matrix of so many entries, with its multipliers and its result.
inline double front_bytes(double entries, Precision precision) {
  return entries * (1.5 * SkewMatrix::entry_bytes(precision) + 16 * sizeof(double));
}

class Front {
 public:
  /// Its `nodes` are only the open ones, which come first.
  Front(Sheet sheet, Run& run);

  /// Multiplies a node by `none`, and then adds `wall` between it and the next.
  void stitch(long node, LinkWeight none, LinkWeight wall);
  Sheet eliminate() &&;

 private:
  struct Column {
    long node;
    long entries;   ///< That are not 0.
    Level largest;  ///< Of all its entries.
    long partner;   ///< The candidate at which it is largest; or -1...
    Level pivot;    ///< ...and that entry.
  };

  [[nodiscard]] Column scan(long node);
  [[nodiscard]] bool is_good(const Column& first, const Column& second) const;
  /// False once it has failed, as it does if the run is stopped.
  bool can_go_on();
  void move_to_end(long first, long second);
  /// Takes the good pivots at nodes with so few entries that they cost next to nothing.
  void take_sparse_pivots();
  /// Brings the next pivot to the last two nodes, if there is one.
  bool find_pivot();
  void swap_nodes(long i, long j);
  void take_pivot();
  /// Lets each waiting node take over an open one, where that is a good pivot.
  void clear_open_nodes();
  /// Leaves an open node no entry but the one at the waiting node, which has the level `pivot`.
  void clear(long open_node, long waiting_node, Level pivot);
  /// Counts the rounding of one step.
  void count_step() { steps_ += reach_; }
  bool lacks_digits();
  /// False if the error is too large for any bound.
  bool bound_errors();

  Sheet sheet_;
  Run& run_;
  Precision precision_;
  long open_;
  long size_;                           // The nodes that are left.
  std::vector<std::uint8_t> is_tried_;  // For each node: whether it has failed as a pivot...
  bool has_advanced_ = false;  // ...and whether any pivot has been taken since the first did.
  Level floor_;                // No pivot is smaller.
  std::vector<Level> levels_;  // Of the node that was scanned last.
  std::vector<double> last_multipliers_;  // Of the last pivot.

  double work_ = kJoinWork;  // In the units of Run::work.
  bool has_failed_ = false;  // Whether a number has grown too large, or the run was stopped.

  // For the bound.
  Multipliers multipliers_;
  std::vector<double> log_pivots_;  // At most the binary logarithm of the size of each.
  double reach_;                    // At least the size of any entry so far.
  double steps_ = 0;                // Each step's reach, added up.
};

}  // namespace spinbound
