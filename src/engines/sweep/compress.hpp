// Turns a product into a chain with small bonds, and bounds the 2-norm of what that changes.
//
// A pass to the right finds an orthonormal basis for the functions left of each cut, block by
// block. What it leaves out is weighed by the norms of the functions right of the cut. A pass back
// to the left then finds a basis for the right of each cut, and the left needs no weights.
// docs/soundness.md has the argument.
#pragma once

#include <optional>

#include "base/linear/low_rank.hpp"
#include "engines/sweep/gram.hpp"

namespace spinbound {

class Compressor {
 public:
  /// The tensors together lengthen no vector by more than this, or a checked compression fails.
  static constexpr double kMaxStretch = 1.1;

  explicit Compressor(const Crew& crew) : crew_(crew), scratch_(crew.size()) {}

  /// The tolerance is for the 2-norm of the change, relative to that of the product. Unless it is
  /// checked, Message::error is infinite.
  /// `right` holds the norms right of each cut, which must be normalised. Nothing if the product is
  /// too close to 0, if its bases take more than `max_bytes`, or if the run was stopped.
  std::optional<Message> compress(Product& product, std::span<const ChannelNorms> right,
                                  const Truncation& truncation, double max_bytes = kInfinity);

  /// Of the bases of the last compression, with as much again for room left over from others.
  [[nodiscard]] double bytes() const { return bytes_; }

 private:
  /// The errors of one pass. Those that are dropped are orthogonal, but for their overlaps.
  struct Errors {
    double dropped_squares = 0;
    double others = 0;
    double stretch = 1;

    void add(const Residual& site);
    [[nodiscard]] double total() const { return std::sqrt(dropped_squares) + others; }
  };

  /// What the first pass leaves at a position that writes.
  struct Bases {
    std::vector<long> ranks;    // Of each block on arriving.
    std::vector<Matrix> bases;  // For each block on leaving. Its rows are those of its branches.
  };

  struct Scratch {
    Product::Scratch product;
    LowRank low_rank;
  };

  void bound_push(std::size_t p, const ChannelNorms& right);
  void read(std::size_t p);
  void write(std::size_t p, const ChannelNorms& right);
  Residual write_block(std::size_t p, std::uint32_t block, const double* norms, Scratch& scratch);
  /// Adds up the parts that are left at the right end, as the first coefficients of the way back.
  void turn();
  /// Takes the last site's coefficients through the bases of position p.
  void gather(std::size_t p);
  /// Factorises that, and checks the last site meanwhile.
  void write_back(std::size_t p);
  void check_last();

  Crew crew_;
  Product* product_ = nullptr;
  Truncation truncation_{};  // With the tolerance for one site and pass.
  double bytes_ = 0;         // See bytes().
  Errors outward_;
  Errors back_;
  std::vector<Matrix> blocks_;  // Each one's channels, in its basis; any further ones are spare.
  std::vector<Bases> sites_;
  std::vector<Matrix> tensors_;  // Of the new chain, for each site.
  LowRank last_;                 // On the way back. Its coefficients are of all blocks, in order.
  bool is_unchecked_ = false;    // Whether it is still to be checked.
  LowRank present_;              // Scratch, as are the rest.
  Matrix gathered_;  // A row for each value and state of the new bond; a column for each old basis.
  std::vector<Matrix> next_;
  std::vector<Residual> residuals_;
  std::vector<Scratch> scratch_;
};

}  // namespace spinbound
