// A step applied to a message, before compression: the next message times exp(its gauge).
//
// It is a chain too, but is never written out. Between two positions its bond has one *channel* for
// each block, part and bond state of the old chain. A matrix holds the channels of one block as its
// columns, with the part varying fastest. push() and pull() multiply such a matrix by a position.
#pragma once

#include <array>

#include "engines/sweep/message.hpp"
#include "engines/sweep/transfer.hpp"

namespace spinbound {

/// A way through a position: from one block, with one value of the spin if the position writes.
struct Branch {
  std::size_t position;
  std::uint32_t block;
  std::uint32_t value;  ///< 0 if the position reads; both values are then added up.
  std::uint32_t next_block;
};

class Product {
 public:
  /// The rounding bounds hold up to this many channels in a block.
  static constexpr long kMaxChannels = 8192;

  /// For one thread.
  struct Scratch {
    std::array<Matrix, 2> merged;  ///< For each value of a spin.
  };

  /// The layers must outlive this object.
  explicit Product(const Layers& layers) : layers_(layers) {}

  /// `old` is on layer `from`, and must outlive its use. False if the step is too wide. No position
  /// has weights yet.
  bool start(std::uint32_t from, std::uint32_t to, double beta, const Message& old,
             LayerTable new_gauge);

  [[nodiscard]] const Transfer& transfer() const { return transfer_; }
  [[nodiscard]] std::size_t size() const { return transfer_.positions().size(); }
  [[nodiscard]] const Position& operator[](std::size_t p) const { return transfer_.positions()[p]; }
  [[nodiscard]] const Site& site(std::size_t p) const {
    return layers_[(*this)[p].writes ? to_ : from_].sites[(*this)[p].site];
  }
  /// For a position that reads.
  [[nodiscard]] Tensor old_tensor(std::size_t p) const { return old_->chain[(*this)[p].site]; }
  /// The entry of a LayerTable on the position's own side.
  [[nodiscard]] std::uint32_t entry(std::size_t p, std::uint32_t own, std::uint32_t value) const {
    return site(p).entry(extract_bits(own, (*this)[p].memory), value);
  }

  // On arriving at position p, which may be size().
  [[nodiscard]] std::uint32_t blocks(std::size_t p) const { return cuts_[p].blocks; }
  [[nodiscard]] long channels(std::size_t p) const { return cuts_[p].parts * cuts_[p].bond; }
  [[nodiscard]] long bond(std::size_t p) const { return cuts_[p].bond; }

  /// See narrow.hpp.
  [[nodiscard]] bool is_narrow(std::size_t p) const { return cuts_[p].is_narrow; }
  /// For each part. Those of value 1 follow those of value 0.
  [[nodiscard]] const double* weights(const Branch& branch, std::uint32_t value) const {
    const Cut& cut = cuts_[branch.position];
    return &weights_[cut.first_weight + (2 * branch.block + value) * cut.parts];
  }

  /// Calls `visit(branch)` for each branch through position p, in the order of the blocks.
  template <class Visit>
  void for_branches(std::size_t p, const Visit& visit) const {
    for (std::uint32_t block = 0; block < blocks(p); ++block) {
      for (std::uint32_t value = 0; value < ((*this)[p].writes ? 2 : 1); ++value) {
        visit(Branch{p, block, value, (*this)[p].next_block(block, value)});
      }
    }
  }

  /// Works out the position's weights from the terms and the gauges; the largest is 1. False if
  /// they differ too much for doubles.
  bool weigh(std::size_t p);
  /// Multiplies them by 2^exponent.
  void rescale(std::size_t p, int exponent);

  /// out = in times the branch. `in` has no gaps between its columns, nor has `out` if it reads.
  void push(const Branch& branch, const ConstView& in, const View& out, Scratch& scratch) const;
  /// out = in times the transpose of the branch. `in` has no gaps.
  void pull(const Branch& branch, const ConstView& in, const View& out, Scratch& scratch) const;
  /// The share of pull() in which the position's spin has `branch.value`, even if it reads.
  void pull_one(const Branch& branch, const ConstView& in, const View& out, Store store,
                Scratch& scratch) const;
  /// As push() and pull(), for one row, and with the sizes of the branch's entries.
  void push_sizes(const Branch& branch, const double* in, double* out, Scratch& scratch) const;
  void pull_sizes(const Branch& branch, const double* in, double* out, Scratch& scratch) const;
  /// A branch that writes takes each channel to one other...
  [[nodiscard]] long next_channel(std::size_t p, long channel) const {
    const Carried& read = (*this)[p].read;
    if (read.kept_bits == read.bits) return channel;
    return (channel >> read.bits << read.kept_bits) +
           static_cast<long>(extract_bits(channel & (read.states() - 1), read.kept));
  }
  /// ...times a weight. This lists those.
  void list_weights(const Branch& branch, Matrix& out) const;
  /// At least the roundings of any entry of push() or pull().
  [[nodiscard]] long roundings(std::size_t p) const {
    return std::max(cuts_[p].bond, cuts_[p + 1].bond) + cuts_[p].parts + 2;
  }

  /// The product stands for exp(log_scale()) times its chain. Every position must be weighed.
  [[nodiscard]] Sum log_scale() const;
  /// The most by which the rounding of the weights moves the log weight of any state.
  [[nodiscard]] double slack() const;
  struct GramEntries {
    double widest_cut = 0;
    double all_cuts = 0;
  };
  /// Of the Gram matrices of all blocks.
  [[nodiscard]] GramEntries gram_entries() const;
  /// Of one pass that makes those.
  [[nodiscard]] double gram_work() const;

  LayerTable gauge;  ///< Of the new layer. After a change, weigh that position again.

 private:
  struct Cut {
    std::uint32_t blocks;
    long parts;
    long bond;
    std::size_t first_weight;  // Of the next position, as are the rest.
    double top = 0;            // Its weights are exp(log weight - top) 2^exponent.
    int exponent = 0;
    double slack = 0;
    bool is_narrow = false;
    bool is_weighed = false;
  };

  /// Calls `visit` with the NarrowRead of a branch.
  template <class Visit>
  void with_narrow_read(const Branch& branch, const Visit& visit) const;
  /// Adds up the parts that differ only in spins which are no longer carried.
  void merge_parts(const Branch& branch, std::uint32_t value, const ConstView& in,
                   const View& out) const;

  const Layers& layers_;
  Transfer transfer_;
  std::uint32_t from_ = 0;
  std::uint32_t to_ = 0;
  double beta_ = 1;
  const Message* old_ = nullptr;
  LayerTable old_terms_;
  std::vector<Cut> cuts_;        // Before each position, and after the last.
  std::vector<double> weights_;  // For each position, block, value and part.
  std::vector<double> across_;   // Scratch.
};

}  // namespace spinbound
