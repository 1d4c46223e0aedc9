#include "engines/sweep/spin_weigher.hpp"

#include "engines/sweep/compress.hpp"

namespace spinbound {
namespace {

/// At least the stretches of both chains together, even where a single site has the flat term in
/// it.
constexpr double kBothStretches = Compressor::kMaxStretch * (Compressor::kMaxStretch + 1.5);
/// Of one site, and of one product of numbers.
constexpr double kSiteWork = 300;
constexpr double kProductWork = 0.1;

/// One of a site's matrices, but for the state that Chain::plus() has added to each bond.
ConstView without_flat(const Chain& chain, std::size_t site, std::uint32_t value) {
  const ConstView matrix = chain[site][value];
  return matrix.some_rows(0, matrix.rows - (site > 0 ? 1 : 0))
      .some_columns(0, matrix.columns - (site + 1 < chain.size() ? 1 : 0));
}

}  // namespace

std::vector<EventWeights> SpinWeigher::weigh(const Layer& layer, const Message& certificate,
                                             const Message& envelope) {
  const std::size_t size = layer.sites.size();
  assert(certificate.chain.size() == size && envelope.chain.size() == size);
  right_.resize(std::max(right_.size(), size));
  double drift = 0;  // Of the sums from either side, relative to their norms.
  double last_sum = 0;
  double products = 0;

  sums_.assign(1, 1, 1);
  for (std::size_t i = size; i-- > 0;) {
    for (const std::uint32_t value : {0, 1}) {
      const ConstView a = certificate.chain[i][value];
      const ConstView b = without_flat(envelope.chain, i, value);
      multiply(half_.reshape(a.rows, b.columns), a, sums_);
      multiply(right_[i][value].reshape(a.rows, b.rows), half_, b, Form::kSecondTransposed);
    }
    const auto& [minus, plus] = right_[i];
    const long one = std::max(minus.rows(), sums_.rows());
    const long other = std::max(minus.columns(), sums_.columns());
    const double root = std::sqrt(std::min(one, other));
    drift += gamma(2 * (one + other) + 2) * std::sqrt(one * other) * root;
    last_sum = std::max(last_sum, gamma(one * other) * root);
    products += static_cast<double>(4 * one * other * (one + other));
    combine(sums_.reshape(minus.rows(), minus.columns()), 1, minus, 1, plus);
  }
  run_.count(kSiteWork * static_cast<double>(size) + kProductWork * products);

  // The factor 2 covers terms of higher order, and the rounding of these bounds.
  const double rounding = drift < 0.1 ? 2 * kBothStretches * (drift + last_sum) : kInfinity;
  // The flat term of a single site stays in its chain, as a further error.
  const double dropped = (size == 1 ? 3 : 1) * up(Compressor::kMaxStretch * envelope.error);
  const double error = up(up(dropped) + rounding);
  std::vector<EventWeights> events;
  events.reserve(size);
  sums_.assign(1, 1, 1);
  for (std::size_t i = 0; i < size; ++i) {
    events.push_back({layer.sites[i].spin,
                      std::nullopt,
                      {dot(sums_, right_[i][0]), dot(sums_, right_[i][1])},
                      error});
    for (const std::uint32_t value : {0, 1}) {
      const ConstView a = certificate.chain[i][value];
      const ConstView b = without_flat(envelope.chain, i, value);
      multiply(half_.reshape(a.rows, b.columns), sums_, b);
      multiply(next_.reshape(a.columns, b.columns), a, half_, Form::kFirstTransposed,
               value == 0 ? Store::kAssign : Store::kAdd);
    }
    sums_.swap(next_);
  }
  return events;
}

}  // namespace spinbound
