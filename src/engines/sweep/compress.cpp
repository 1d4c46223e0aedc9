#include "engines/sweep/compress.hpp"

#include <numeric>

#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

/// Of a compression's tolerance, for its first pass.
constexpr double kOutwardShare = 0.25;

/// For the bounds' own roundings: fewer than 2^32 in a row, on numbers that are not negative.
constexpr double kBoundPadding = 1 + 0x1p-18;
/// More than all underflow, as no channel's norm is much above 1.
constexpr double kLeastError = 0x1p-300;

/// The bound for orthogonal pieces together.
void join(Residual& all, const Residual& piece) {
  const auto add = [](double& total, double more) {
    total = std::sqrt(total * total + more * more);
  };
  add(all.dropped, piece.dropped);
  add(all.overlap, piece.overlap);
  add(all.rounding, piece.rounding);
  if (!(piece.stretch <= all.stretch)) all.stretch = piece.stretch;
}

}  // namespace

void Compressor::Errors::add(const Residual& site) {
  dropped_squares += site.dropped * site.dropped;
  others += site.overlap + site.rounding;
  stretch *= site.stretch;
}

std::optional<Message> Compressor::compress(Product& product, std::span<const ChannelNorms> right,
                                            const Truncation& truncation, double max_bytes) {
  const auto writes = [](const Position& position) { return position.writes; };
  const std::size_t length = std::ranges::count_if(product.transfer().positions(), writes);
  const double norm = right[0].norms(0, 0);
  product_ = &product;
  truncation_ = truncation;
  truncation_.tolerance *= norm / std::sqrt(length + 1);
  bytes_ = 0;
  outward_ = back_ = {};
  sites_.resize(std::max(sites_.size(), length));
  tensors_.resize(sites_.size());

  blocks_.resize(std::max<std::size_t>(blocks_.size(), 1));
  blocks_[0].assign(1, 1, 1);
  for (std::size_t p = 0; p < product.size(); ++p) {
    if (crew_.should_stop(product.channels(p))) return std::nullopt;
    if (truncation.checked) bound_push(p, right[p]);
    next_.resize(std::max<std::size_t>(next_.size(), product.blocks(p + 1)));
    product[p].writes ? write(p, right[p + 1]) : read(p);
    blocks_.swap(next_);
    if (bytes_ > max_bytes) return std::nullopt;
  }
  turn();
  for (std::size_t p = product.size(); p-- > 0;) {
    if (crew_.should_stop(product.channels(p))) return std::nullopt;
    if (product[p].writes) write_back(p);
  }
  check_last();

  const Matrix& coefficients = last_.coefficients;
  const double last = coefficients.size() == 1 ? coefficients(0, 0) : 0;
  const double size = std::abs(last);
  if (!(size > kLeastError && size < kInfinity)) return std::nullopt;
  // An empty chain has nowhere to keep a sign.
  if (last < 0 && length == 0 && truncation.checked) return std::nullopt;
  if (last < 0 && length > 0) scale(tensors_[0], -1, tensors_[0]);
  const double stretch = outward_.stretch * back_.stretch;
  const double error = stretch * (outward_.total() + back_.total()) + kLeastError;
  if (!(stretch <= kMaxStretch && error < kInfinity)) return std::nullopt;
  Message message{.chain = Chain(std::span(tensors_).first(length))};
  message.error = truncation.checked ? kBoundPadding * error / size : kInfinity;
  message.norm = kBoundPadding * norm / size;
  message.log_scale = product.log_scale();
  message.log_scale.add(log(Interval::exactly(size)));
  message.gauge = product.gauge;
  return message;
}

void Compressor::bound_push(std::size_t p, const ChannelNorms& right) {
  double squares = 0;
  for (std::uint32_t block = 0; block < product_->blocks(p); ++block) {
    const double size = weighted_norm(blocks_[block], &right.absolute.view()(0, block));
    squares += size * size;
  }
  outward_.others += gamma(product_->roundings(p)) * std::sqrt(squares);
}

void Compressor::read(std::size_t p) {
  const long channels = product_->channels(p + 1);
  crew_.share(product_->blocks(p), channels, [&](std::uint32_t block, int worker) {
    product_->push({p, block, 0, block}, blocks_[block],
                   next_[block].reshape(blocks_[block].rows(), channels), scratch_[worker].product);
  });
}

void Compressor::write(std::size_t p, const ChannelNorms& right) {
  Bases& site = sites_[(*product_)[p].site];
  site.ranks.clear();
  for (std::uint32_t block = 0; block < product_->blocks(p); ++block) {
    site.ranks.push_back(blocks_[block].rows());
  }
  site.bases.resize(product_->blocks(p + 1));
  residuals_.resize(site.bases.size());
  crew_.share(site.bases.size(), product_->channels(p + 1), [&](std::uint32_t block, int worker) {
    residuals_[block] = write_block(p, block, &right.norms.view()(0, block), scratch_[worker]);
  });
  Residual all;
  for (const Residual& residual : residuals_) join(all, residual);
  outward_.add(all);
  for (const Matrix& basis : site.bases) bytes_ += 2.0 * sizeof(double) * basis.size();
}

Residual Compressor::write_block(std::size_t p, std::uint32_t block, const double* norms,
                                 Scratch& scratch) {
  long rows = 0;
  product_->for_branches(p, [&](const Branch& branch) {
    rows += branch.next_block == block ? blocks_[branch.block].rows() : 0;
  });
  Matrix& stacked = next_[block].reshape(rows, product_->channels(p + 1));
  rows = 0;
  product_->for_branches(p, [&](const Branch& branch) {
    if (branch.next_block != block) return;
    const Matrix& in = blocks_[branch.block];
    product_->push(branch, in, stacked.view().some_rows(rows, in.rows()), scratch.product);
    rows += in.rows();
  });

  LowRank& factors = scratch.low_rank;
  const double share = kOutwardShare / std::sqrt(product_->blocks(p + 1));
  factors.factorise(stacked, norms,
                    {share * truncation_.tolerance, 2 * truncation_.max_bond, truncation_.checked});
  const Residual residual = truncation_.checked ? factors.check(norms) : Residual();
  sites_[(*product_)[p].site].bases[block] = factors.basis;
  stacked.swap(factors.coefficients);
  return residual;
}

void Compressor::turn() {
  const std::size_t end = product_->size();
  long rank = 0;
  for (std::uint32_t block = 0; block < product_->blocks(end); ++block)
    rank += blocks_[block].rows();
  is_unchecked_ = false;
  double* next = last_.coefficients.assign(1, rank, 0).data();
  for (std::uint32_t block = 0; block < product_->blocks(end); ++block) {
    const Matrix& parts = blocks_[block];
    for (long row = 0; row < parts.rows(); ++row, ++next) {
      for (long part = 0; part < parts.columns(); ++part) {
        *next += parts(row, part);
        outward_.others += gamma(parts.columns()) * std::abs(parts(row, part));
      }
    }
  }
}

void Compressor::gather(std::size_t p) {
  const Bases& site = sites_[(*product_)[p].site];
  const Matrix& coefficients = last_.coefficients;
  const long bond = coefficients.rows();
  const View gathered =
      gathered_.reshape(2 * bond, std::accumulate(site.ranks.begin(), site.ranks.end(), 0L));

  const auto own_coefficients = [&](std::uint32_t block) {
    long first = 0;
    for (std::uint32_t earlier = 0; earlier < block; ++earlier)
      first += site.bases[earlier].columns();
    return coefficients.view().some_columns(first, site.bases[block].columns());
  };
  crew_.share(site.bases.size(), bond, [&](std::uint32_t block, int /*worker*/) {
    const ConstView own = own_coefficients(block);
    long first_row = 0;
    long first_column = 0;
    product_->for_branches(p, [&](const Branch& branch) {
      const long rank = site.ranks[branch.block];
      if (branch.next_block == block) {
        multiply(gathered.some_rows(branch.value * bond, bond).some_columns(first_column, rank),
                 own, site.bases[block].view().some_rows(first_row, rank), Form::kSecondTransposed);
        first_row += rank;
      }
      first_column += branch.value * rank;
    });
  });
  if (!truncation_.checked) return;
  double squares = 0;
  for (std::uint32_t block = 0; block < site.bases.size(); ++block) {
    const ConstView own = own_coefficients(block);
    const double rounding = gamma(own.columns) * kMaxStretch * weighted_norm(own, nullptr);
    squares += rounding * rounding;
  }
  back_.others += std::sqrt(squares);
}

void Compressor::check_last() {
  if (is_unchecked_) back_.add(last_.check(nullptr));
}

void Compressor::write_back(std::size_t p) {
  gather(p);
  Truncation truncation = truncation_;
  // One column must stay whatever the tolerance.
  truncation.tolerance = std::min(truncation.tolerance, norm(gathered_) / 2);
  crew_.share(2, gathered_.rows(), [&](std::size_t task, int /*worker*/) {
    task == 0 ? present_.factorise(gathered_, nullptr, truncation) : check_last();
  });
  std::swap(present_, last_);
  is_unchecked_ = truncation.checked;
  const Matrix& basis = last_.basis;
  transpose(tensors_[(*product_)[p].site].reshape(basis.columns(), basis.rows()), basis);
}

}  // namespace spinbound
