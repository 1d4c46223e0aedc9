#include "engines/sweep/message.hpp"

#include "base/numeric/functions.hpp"

namespace spinbound {

void Message::add_flat(double flat) {
  if (chain.empty()) log_scale.add(log(Interval::exactly(up(1 + flat))));
  if (chain.size() == 1) {
    for (double& entry : chain[0].both) entry = up(entry + flat);
    return;
  }
  for (std::size_t site = 0; site < chain.size(); ++site) {
    const Tensor& old = chain[site];
    const long left = old.left_bond() + (site > 0 ? 1 : 0);
    const long right = old.right_bond() + (site + 1 < chain.size() ? 1 : 0);
    Matrix wider(left, 2 * right, 0);
    for (const std::uint32_t value : {0, 1}) {
      const View half = wider.view().some_columns(value * right, right);
      scale(half.some_rows(0, old.left_bond()).some_columns(0, old.right_bond()), 1, old[value]);
      half(left - 1, right - 1) = site == 0 ? flat : 1;
    }
    chain[site].both = std::move(wider);
  }
}

double Message::bytes() const {
  std::size_t total = gauge.size() * sizeof(double);
  for (const Tensor& tensor : chain) total += sizeof(Tensor) + tensor.both.size() * sizeof(double);
  return static_cast<double>(total);
}

}  // namespace spinbound
