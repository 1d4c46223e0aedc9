#include "engines/sweep/gram.hpp"

namespace spinbound {

void pad_gram(Matrix& gram, double pad, const double* absolute, double* norms) {
  const View entries = gram;
  for (long r = 0; r < entries.rows; ++r)
    norms[r] = entries(r, r) += pad * absolute[r] * absolute[r];
  for (long r = 0; r < entries.rows; ++r) norms[r] = std::sqrt(norms[r]);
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

void Gram::cross(const Branch& branch, const ConstView& in, Matrix& out,
                 Product::Scratch& scratch) const {
  out.reshape(in.rows, product_->channels(next_cut()));
  if (side_ == Side::kLeft) {
    product_->push(branch, in, out, scratch);
  } else {
    product_->pull(branch, in, out, scratch);
  }
}

void Gram::find_absolute_squares() {
  const std::size_t p = next_position();
  Scratch& scratch = scratch_[0];
  const long channels = product_->channels(next_cut());
  Matrix& absolute = norms_.absolute.assign(channels, product_->blocks(next_cut()), 0);
  product_->for_branches(p, [&](const Branch& branch) {
    const double* const norms = &norms_.norms(0, source(branch));
    double* const sizes = scratch.half.reshape(channels, 1).data();
    side_ == Side::kLeft ? product_->push_sizes(branch, norms, sizes, scratch.product)
                         : product_->pull_sizes(branch, norms, sizes, scratch.product);
    double* squares = &absolute(0, target(branch));
    for (const double size : scratch.half) *squares++ += (size + kLeastNorm) * (size + kLeastNorm);
  });
}

void Gram::finish_absolute(Scale scale) {
  for (double& size : norms_.absolute) size = std::sqrt(size);
  if (scale == Scale::kNormalise) product_->rescale(next_position(), -normalise(norms_.absolute));
  norms_.norms.reshape(norms_.absolute.rows(), norms_.absolute.columns());
}

void Gram::write(const Branch& branch, const View& out, Store store, Scratch& scratch) const {
  product_->list_weights(branch, scratch.weights);
  const ConstView in = blocks_[source(branch)];
  const double* const weight = scratch.weights.data();
  if (in.rows == out.rows) return scale_both_ways(out, weight, in, store);

  const long count = scratch.weights.size();
  scratch.next.resize(count);
  long* const next = scratch.next.data();
  for (long r = 0; r < count; ++r) next[r] = product_->next_channel(branch.position, r);
  if (store == Store::kAssign) std::fill_n(out.data, out.rows * out.columns, 0);
  for (long s = 0; s < count; ++s) {
    if (side_ == Side::kRight) {
      for (long r = 0; r < count; ++r) out(r, s) += weight[s] * (weight[r] * in(next[r], next[s]));
    } else {
      for (long r = 0; r < count; ++r) out(next[r], next[s]) += weight[s] * (weight[r] * in(r, s));
    }
  }
  make_symmetric(out);
}

double Gram::squared_norm(const Branch& branch, const Matrix& left) {
  assert(side_ == Side::kRight);
  Scratch& scratch = scratch_[0];
  if (product_->is_narrow(branch.position)) return narrow_squared_norm(branch, left);
  if (const Matrix& right = blocks_[source(branch)]; right.rows() == left.rows()) {
    product_->list_weights(branch, scratch.weights);
    return weighted_dot(left, right, scratch.weights.data());
  }
  write(branch, scratch.half.reshape(left.rows(), left.rows()), Store::kAssign, scratch);
  return dot(left, scratch.half);
}

void Gram::advance_block(std::uint32_t block, double pad, Scratch& scratch) {
  const std::size_t p = next_position();
  const long channels = product_->channels(next_cut());
  Matrix& next = next_blocks_[block];
  if ((*product_)[p].writes) {
    next.reshape(channels, channels);
    Store store = Store::kAssign;
    product_->for_branches(p, [&](const Branch& branch) {
      if (target(branch) == block) write(branch, next, std::exchange(store, Store::kAdd), scratch);
    });
  } else {
    const Branch branch{p, block, 0, block};
    cross(branch, blocks_[block], scratch.half, scratch.product);
    transpose(scratch.turned.reshape(channels, scratch.half.rows()), scratch.half);
    cross(branch, scratch.turned, next, scratch.product);
    make_symmetric(next);
  }
  pad_gram(next, pad, &norms_.absolute(0, block), &norms_.norms(0, block));
}

bool Gram::advance(Scale scale, double pad) {
  assert(pad >= kLeastPad);
  const long channels = product_->channels(next_cut());
  const std::uint32_t blocks = product_->blocks(next_cut());
  next_blocks_.resize(std::max<std::size_t>(next_blocks_.size(), blocks));
  if (product_->is_narrow(next_position())) {
    advance_narrow(scale, pad);
  } else {
    find_absolute_squares();
    finish_absolute(scale);
    crew_.share(blocks, channels, [&](std::size_t block, int worker) {
      advance_block(block, pad, scratch_[worker]);
    });
  }
  blocks_.swap(next_blocks_);
  cut_ = next_cut();
  return !crew_.should_stop(channels);
}

}  // namespace spinbound
