// Upper bounds on Gram matrices, in spite of rounding and of cancellation.
//
// Each channel of a cut stands for a function of the written spins on either side of it. The Gram
// matrix G of those on one side passes through a position B as the sum of B G B'. Let m = |B| n,
// where n holds the roots of G's diagonal. Rounding moves entry (r, s) of the result by at most
// gamma m[r] m[s], and such a matrix is below size gamma diag(m^2) as a quadratic form. So adding
// pad diag(m^2) at each position keeps G above the truth. Unlike a bound on each entry, that does
// not grow along the chain.
#pragma once

#include "engines/sweep/crew.hpp"
#include "engines/sweep/product.hpp"

namespace spinbound {

/// Twice size times gamma, for Product::kMaxChannels and 2^Layers::kMaxMemory branches.
inline constexpr double kLeastPad = 0x1p-24;

/// Added to each m[r], so that the pad covers underflow too.
inline constexpr double kLeastNorm = 0x1p-400;

/// What a cut's Gram matrices prove. Each has a row for each channel, and a column for each block.
struct ChannelNorms {
  Matrix norms;     ///< At least the 2-norm of the channel's function, but for one rounding.
  Matrix absolute;  ///< m: what that bound would be if nothing cancelled at the last position.
};

/// Pads a symmetric `gram` by `absolute`, and writes the roots of its diagonal.
void pad_gram(Matrix& gram, double pad, const double* absolute, double* norms);

/// The side of a cut on which the functions lie.
enum class Side : std::uint8_t { kLeft, kRight };

class Gram {
 public:
  enum class Scale : std::uint8_t {
    kKeep,
    kNormalise,  ///< The position is first rescaled, so that no norm is much above 1.
  };

  explicit Gram(const Crew& crew) : crew_(crew), scratch_(crew.size()) {}

  /// For the end of `product` on that side. The product must outlive its use.
  void start(Product& product, Side side);

  /// Moves the cut over the next position, which must be weighed. False if the run was stopped.
  bool advance(Scale scale, double pad = kLeastPad);

  /// The position that advance() will cross.
  [[nodiscard]] std::size_t next_position() const { return side_ == Side::kLeft ? cut_ : cut_ - 1; }
  [[nodiscard]] const Matrix& block(std::uint32_t block) const { return blocks_[block]; }
  [[nodiscard]] const ChannelNorms& norms() const { return norms_; }

  /// For a Gram matrix of the right, and a branch of the next position, which writes: its share of
  /// the product's squared norm, given the Gram matrix of the `left`.
  double squared_norm(const Branch& branch, const Matrix& left);

 private:
  struct Scratch {
    Product::Scratch product;
    Matrix half;
    Matrix turned;
    Matrix weights;
    std::vector<long> next;  // See Product::next_channel.
  };

  [[nodiscard]] std::size_t next_cut() const { return side_ == Side::kLeft ? cut_ + 1 : cut_ - 1; }
  [[nodiscard]] std::uint32_t source(const Branch& branch) const {
    return side_ == Side::kLeft ? branch.block : branch.next_block;
  }
  [[nodiscard]] std::uint32_t target(const Branch& branch) const {
    return side_ == Side::kLeft ? branch.next_block : branch.block;
  }
  /// Pushes or pulls `in`, away from the side.
  void cross(const Branch& branch, const ConstView& in, Matrix& out,
             Product::Scratch& scratch) const;
  void find_absolute_squares();
  /// What a branch that writes gives to the next Gram matrix.
  void write(const Branch& branch, const View& out, Store store, Scratch& scratch) const;
  void advance_block(std::uint32_t block, double pad, Scratch& scratch);
  /// Rescales the position if that is asked for, once `norms_.absolute` holds its squares.
  void finish_absolute(Scale scale);

  // For a narrow position.
  [[nodiscard]] double narrow_squared_norm(const Branch& branch, const Matrix& left) const;
  void advance_narrow(Scale scale, double pad);
  template <long kLeft, long kRight, Side kSide>
  void read_narrow(Scale scale, double pad);
  template <long kBond>
  void write_narrow(Scale scale, double pad);

  Crew crew_;
  Product* product_ = nullptr;
  Side side_ = Side::kLeft;
  std::size_t cut_ = 0;         // Before this position.
  std::vector<Matrix> blocks_;  // The Gram matrix of each; any further ones are spare.
  ChannelNorms norms_;
  std::vector<Matrix> next_blocks_;  // Scratch, as are the rest.
  std::vector<Scratch> scratch_;
};

}  // namespace spinbound
