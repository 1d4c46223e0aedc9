#include "engines/pfaffian/fixed_point.hpp"

#include <cassert>

namespace spinbound {
namespace {

using Limb = boost::multiprecision::limb_type;
constexpr int kLimbBits = std::numeric_limits<Limb>::digits;

/// The size of a number, from its top limbs: `mantissa` times 2^exponent.
struct Leading {
  double mantissa = 0;
  int exponent = 0;
};

Leading leading_of(const Whole& entry, Precision precision) {
  constexpr double kLimbBase = 2.0 * static_cast<double>(Limb{1} << (kLimbBits - 1));
  const auto& limbs = entry.backend();
  const auto size = static_cast<int>(limbs.size());
  const int left_out = std::max(size - 128 / kLimbBits, 0);
  Leading leading{0, left_out * kLimbBits - precision.fraction_bits};
  for (int k = size - 1; k >= left_out; --k)
    leading.mantissa = leading.mantissa * kLimbBase + static_cast<double>(limbs.limbs()[k]);
  return leading;
}

}  // namespace

Level level_of(double entry, Precision /*precision*/) {
  // The leading bits of a double are its exponent, and then its mantissa.
  return entry == 0 ? kNoLevel
                    : (std::bit_cast<std::int64_t>(std::abs(entry)) >> 32) - 1023 * kOneBit;
}

Level level_of(const Whole& entry, Precision precision) {
  if (entry.is_zero()) return kNoLevel;
  const Leading leading = leading_of(entry, precision);
  return level_of(leading.mantissa, precision) + leading.exponent * kOneBit;
}

double value_of(const Whole& entry, Precision precision) {
  if (entry.is_zero()) return 0;
  const Leading leading = leading_of(entry, precision);
  return std::ldexp(leading.mantissa * entry.sign(), leading.exponent);
}

void add_weight(double& entry, LinkWeight weight, Precision /*precision*/) {
  entry += std::ldexp(weight.mantissa, -weight.shift);
}

void add_weight(Whole& entry, LinkWeight weight, Precision precision) {
  Whole units = two_to_the(precision.fraction_bits);
  multiply_by_weight(units, weight);
  entry += units;
}

void multiply_by_weight(double& entry, LinkWeight weight) {
  entry *= std::ldexp(weight.mantissa, -weight.shift);
}

void multiply_by_weight(Whole& entry, LinkWeight weight) {
  if (entry.is_zero()) return;
  const LongFloat exact(weight.mantissa);
  entry *= exact.mantissa();
  drop_bits(entry, weight.shift - exact.exponent());
}

std::vector<double> quotients(std::span<const double> entries, double pivot,
                              Precision /*precision*/) {
  std::vector<double> found(entries.begin(), entries.end());
  for (double& entry : found) entry /= pivot;
  return found;
}

/// The reciprocal has as many more bits as the longest entry has in all.
std::vector<Whole> quotients(std::span<const Whole> entries, const Whole& pivot,
                             Precision precision) {
  assert(!pivot.is_zero());
  std::vector<Whole> found(entries.size());
  std::int64_t longest = 0;
  for (const Whole& entry : entries) longest = std::max(longest, length_of(entry));
  if (longest == 0) return found;
  const Whole reciprocal = two_to_the(precision.fraction_bits + longest) / pivot;
  Whole product;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    if (entries[i].is_zero()) continue;
    multiply(product, entries[i], reciprocal);
    drop_bits(product, longest);
    found[i] = product;
  }
  return found;
}

void add_rank_two(double* entries, const RankTwo<double>& terms, Precision /*precision*/) {
  const auto& [u, v, x, y] = terms;
  for (std::size_t j = 1; j < u.size(); entries += j++) {
    for (std::size_t i = 0; i < j; ++i) entries[i] += v[i] * x[j] - u[i] * y[j];
  }
}

void add_rank_two(Whole* entries, const RankTwo<Whole>& terms, Precision precision) {
  const auto& [u, v, x, y] = terms;
  Whole plus;
  Whole minus;
  for (std::size_t j = 1; j < u.size(); entries += j++) {
    const bool has_x = !x[j].is_zero();
    const bool has_y = !y[j].is_zero();
    if (!has_x && !has_y) continue;
    for (std::size_t i = 0; i < j; ++i) {
      const bool has_plus = has_x && !v[i].is_zero();
      const bool has_minus = has_y && !u[i].is_zero();
      if (has_plus) multiply(plus, v[i], x[j]);
      if (has_minus) multiply(minus, u[i], y[j]);
      if (has_plus) {
        if (has_minus) plus -= minus;
        drop_bits(plus, precision.fraction_bits);
        entries[i] += plus;
      } else if (has_minus) {
        drop_bits(minus, precision.fraction_bits);
        entries[i] -= minus;
      }
    }
  }
}

}  // namespace spinbound
