#include "engines/sweep/gram.hpp"

namespace spinbound {

void pad_gram(Matrix& gram, double pad, const double* absolute, double* norms) {
  for (long r = 0; r < gram.rows(); ++r) {
    for (long s = 0; s < r; ++s) gram(s, r) = gram(r, s);
    gram(r, r) += pad * absolute[r] * absolute[r];
    norms[r] = std::sqrt(gram(r, r));
  }
}

void Gram::start(Product& product, Side side) {
  product_ = &product;
  side_ = side;
  cut_ = side == Side::kLeft ? 0 : product.size();
  // Beyond either end, every channel stands for the number 1.
  const long channels = product.channels(cut_);
  blocks_.resize(std::max<std::size_t>(blocks_.size(), product.blocks(cut_)));
  for (Matrix& block : blocks_) block.assign(channels, channels, 1);
  norms_.norms.assign(channels, product.blocks(cut_), 1);
  norms_.absolute.assign(channels, product.blocks(cut_), 1);
}

void Gram::cross(const Branch& branch, ConstView in, Matrix& out, Product::Scratch& scratch) const {
  out.reshape(in.rows, product_->channels(next_cut()));
  if (side_ == Side::kLeft) {
    product_->push(branch, in, out, scratch);
  } else {
    product_->pull(branch, in, out, scratch);
  }
}

void Gram::find_absolute() {
  const std::size_t p = next_position();
  Scratch& scratch = scratch_[0];
  if (!(*product_)[p].writes) {
    absolute_tensor_ = product_->old_tensor(p);
    for (double& entry : absolute_tensor_.both) entry = std::abs(entry);
  }
  scratch.product.stand_in = &absolute_tensor_;
  const long channels = product_->channels(next_cut());
  Matrix& absolute = norms_.absolute.assign(channels, product_->blocks(next_cut()), 0);
  product_->for_branches(p, [&](const Branch& branch) {
    const ConstView norms{&norms_.norms(0, source(branch)), 1, norms_.norms.rows(), 1};
    cross(branch, norms, scratch.half, scratch.product);
    double* squares = &absolute(0, target(branch));
    for (const double size : scratch.half) *squares++ += (size + kLeastNorm) * (size + kLeastNorm);
  });
  scratch.product.stand_in = nullptr;
  for (double& size : absolute) size = std::sqrt(size);
}

void Gram::add_written(const Branch& branch, View out, Scratch& scratch) const {
  product_->list_channels(branch, scratch.next, scratch.weight);
  const ConstView in = blocks_[source(branch)];
  const long* next = scratch.next.data();
  const double* weight = scratch.weight.data();
  const auto count = static_cast<long>(scratch.next.size());
  for (long s = 0; s < count; ++s) {
    if (in.rows == out.rows) {
#pragma omp simd
      for (long r = s; r < count; ++r) out(r, s) += weight[s] * (weight[r] * in(r, s));
    } else if (side_ == Side::kRight) {
      for (long r = s; r < count; ++r) out(r, s) += weight[s] * (weight[r] * in(next[r], next[s]));
    } else {
      for (long r = 0; r < count; ++r) out(next[r], next[s]) += weight[s] * (weight[r] * in(r, s));
    }
  }
}

double Gram::squared_norm(const Branch& branch, const Matrix& left) {
  assert(side_ == Side::kRight);
  Scratch& scratch = scratch_[0];
  add_written(branch, scratch.half.assign(left.rows(), left.rows(), 0), scratch);
  double diagonal = 0;
  for (long r = 0; r < left.rows(); ++r) diagonal += left(r, r) * scratch.half(r, r);
  return 2 * dot(left, scratch.half) - diagonal;
}

void Gram::advance_block(std::uint32_t block, double pad, Scratch& scratch) {
  const std::size_t p = next_position();
  const long channels = product_->channels(next_cut());
  Matrix& next = next_blocks_[block];
  if ((*product_)[p].writes) {
    next.assign(channels, channels, 0);
    product_->for_branches(p, [&](const Branch& branch) {
      if (target(branch) == block) add_written(branch, next, scratch);
    });
  } else {
    const Branch branch{p, block, 0, block};
    cross(branch, blocks_[block], scratch.half, scratch.product);
    transpose(scratch.turned.reshape(channels, scratch.half.rows()), scratch.half);
    cross(branch, scratch.turned, next, scratch.product);
  }
  pad_gram(next, pad, &norms_.absolute(0, block), &norms_.norms(0, block));
}

bool Gram::advance(Scale scale, double pad) {
  assert(pad >= kLeastPad);
  find_absolute();
  if (scale == Scale::kNormalise) product_->rescale(next_position(), -normalise(norms_.absolute));
  const long channels = product_->channels(next_cut());
  const std::uint32_t blocks = product_->blocks(next_cut());
  next_blocks_.resize(std::max<std::size_t>(next_blocks_.size(), blocks));
  norms_.norms.reshape(channels, blocks);
  crew_.share(blocks, channels,
              [&](std::size_t block, int worker) { advance_block(block, pad, scratch_[worker]); });
  blocks_.swap(next_blocks_);
  cut_ = next_cut();
  return !crew_.should_stop(channels);
}

}  // namespace spinbound
