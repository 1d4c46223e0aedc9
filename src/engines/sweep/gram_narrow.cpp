// Gram matrices through narrow positions: what gram.cpp does, with sizes that are fixed.
#include "engines/sweep/gram.hpp"

#include "engines/sweep/narrow.hpp"

namespace spinbound {
namespace {

/// Takes the lower triangle of `entries`, and pads it as pad_gram() does.
template <long kSize>
void store_padded(const double (&entries)[kSize][kSize], double pad, const double* absolute,
                  Matrix& gram, double* norms) {
  double* const out = gram.reshape(kSize, kSize).data();
  for (long s = 0; s < kSize; ++s) {
    const double diagonal = entries[s][s] + pad * absolute[s] * absolute[s];
    norms[s] = std::sqrt(diagonal);
    out[s * kSize + s] = diagonal;
    for (long r = s + 1; r < kSize; ++r) out[s * kSize + r] = out[r * kSize + s] = entries[s][r];
  }
}

}  // namespace

template <long kLeft, long kRight, Side kSide>
void Gram::read_narrow(Scale scale, double pad) {
  constexpr std::array kChannels{2 * kLeft, 2 * kRight};
  constexpr long kIn = kChannels[kSide == Side::kLeft ? 0 : 1];
  constexpr long kOut = kChannels[kSide == Side::kLeft ? 1 : 0];
  const std::size_t p = next_position();
  const std::uint32_t blocks = product_->blocks(p);
  const auto read_of = [&](std::uint32_t block) {
    return NarrowRead<kLeft, kRight>(product_->weights({p, block, 0, block}, 0),
                                     product_->old_tensor(p));
  };
  const auto cross_row = [](const auto& read, Strided<const double> in, Strided<double> out) {
    kSide == Side::kLeft ? read.push(in, out) : read.pull(in, out);
  };

  double* const absolute = norms_.absolute.reshape(kOut, blocks).data();
  for (std::uint32_t block = 0; block < blocks; ++block) {
    double sizes[kOut];
    cross_row(read_of(block).sizes(), {&norms_.norms(0, block), 1}, {sizes, 1});
    for (long r = 0; r < kOut; ++r)
      absolute[block * kOut + r] = (sizes[r] + kLeastNorm) * (sizes[r] + kLeastNorm);
  }
  finish_absolute(scale);

  for (std::uint32_t block = 0; block < blocks; ++block) {
    const auto read = read_of(block);
    const double* const in = blocks_[block].data();
    double half[kIn * kOut];
    double whole[kOut][kOut];
    for (long r = 0; r < kIn; ++r) cross_row(read, {in + r, kIn}, {half + r * kOut, 1});
    for (long s = 0; s < kOut; ++s) cross_row(read, {half + s, kOut}, {whole[s], 1});
    store_padded(whole, pad, absolute + block * kOut, next_blocks_[block], &norms_.norms(0, block));
  }
}

template <long kBond>
void Gram::write_narrow(Scale scale, double pad) {
  constexpr long kSize = 2 * kBond;
  const std::size_t p = next_position();
  const std::uint32_t blocks = product_->blocks(next_cut());
  double* const absolute = norms_.absolute.assign(kSize, blocks, 0).data();
  product_->for_branches(p, [&](const Branch& branch) {
    const double* const weight = product_->weights(branch, branch.value);
    const double* const norms = &norms_.norms(0, source(branch));
    double squares[kSize];
    for (long r = 0; r < kSize; ++r) {
      const double size = weight[r % 2] * norms[r] + kLeastNorm;
      squares[r] = size * size;
    }
    for (long r = 0; r < kSize; ++r) absolute[target(branch) * kSize + r] += squares[r];
  });
  finish_absolute(scale);

  for (std::uint32_t block = 0; block < blocks; ++block) {
    double whole[kSize][kSize] = {};
    product_->for_branches(p, [&](const Branch& branch) {
      if (target(branch) != block) return;
      const double* const weight = product_->weights(branch, branch.value);
      const double* const in = blocks_[source(branch)].data();
      for (long s = 0; s < kSize; ++s) {
        for (long r = s & ~1; r < kSize; ++r)
          whole[s][r] += weight[s % 2] * (weight[r % 2] * in[s * kSize + r]);
      }
    });
    store_padded(whole, pad, absolute + block * kSize, next_blocks_[block],
                 &norms_.norms(0, block));
  }
}

double Gram::narrow_squared_norm(const Branch& branch, const Matrix& left) const {
  const double* const a = left.data();
  const double* const b = blocks_[source(branch)].data();
  double by_parts[2][2] = {};
  with_narrow_bond(product_->bond(branch.position), [&](auto bond) {
    constexpr long kSize = 2 * bond();
    for (long s = 0; s < kSize; ++s) {
      for (long r = 0; r < kSize; r += 2) {
        for (long part = 0; part < 2; ++part)
          by_parts[s % 2][part] += a[s * kSize + r + part] * b[s * kSize + r + part];
      }
    }
  });
  const double* const weight = product_->weights(branch, branch.value);
  return weight[0] * (weight[0] * by_parts[0][0] + 2 * weight[1] * by_parts[0][1]) +
         weight[1] * weight[1] * by_parts[1][1];
}

void Gram::advance_narrow(Scale scale, double pad) {
  const std::size_t p = next_position();
  with_narrow_bond(product_->bond(p), [&](auto left) {
    if ((*product_)[p].writes) return write_narrow<left()>(scale, pad);
    with_narrow_bond(product_->bond(p + 1), [&](auto right) {
      constexpr long kLeft = decltype(left)::value;
      side_ == Side::kLeft ? read_narrow<kLeft, right(), Side::kLeft>(scale, pad)
                           : read_narrow<kLeft, right(), Side::kRight>(scale, pad);
    });
  });
}

}  // namespace spinbound
