// The arithmetic on the entries of a matrix, for each of their two kinds: a plain double, or a
// Whole that counts units of 2^-fraction_bits. docs/soundness.md rests on the errors stated here,
// which are those of a Whole.
#pragma once

#include <span>

#include "engines/pfaffian/long_float.hpp"

namespace spinbound {

/// About kOneBit times the binary logarithm of a size. No bound rests on these.
using Level = std::int64_t;
inline constexpr Level kOneBit = 1 << 20;
/// That of 0.
inline constexpr Level kNoLevel = std::numeric_limits<std::int32_t>::min() * kOneBit;

Level level_of(double entry, Precision precision);
Level level_of(const Whole& entry, Precision precision);

/// To within a few roundings, or underflow.
inline double value_of(double entry, Precision /*precision*/) { return entry; }
double value_of(const Whole& entry, Precision precision);

inline LongFloat exactly(double entry, Precision /*precision*/) { return LongFloat(entry); }
inline LongFloat exactly(const Whole& entry, Precision precision) {
  return {entry, -precision.fraction_bits};
}

inline void negate(double& entry) { entry = -entry; }

/// Each is off by less than a unit.
void add_weight(double& entry, LinkWeight weight, Precision precision);
void add_weight(Whole& entry, LinkWeight weight, Precision precision);
void multiply_by_weight(double& entry, LinkWeight weight);
void multiply_by_weight(Whole& entry, LinkWeight weight);

/// Each is off by less than two units, however small the pivot is. The pivot must not be 0.
std::vector<double> quotients(std::span<const double> entries, double pivot, Precision precision);
std::vector<Whole> quotients(std::span<const Whole> entries, const Whole& pivot,
                             Precision precision);

/// Four columns of the same length.
template <class Entry>
struct RankTwo {
  std::span<const Entry> u;
  std::span<const Entry> v;
  std::span<const Entry> x;
  std::span<const Entry> y;
};

/// Adds v_i x_j - u_i y_j for each i < j, column after column. Each is off by less than a unit.
void add_rank_two(double* entries, const RankTwo<double>& terms, Precision precision);
void add_rank_two(Whole* entries, const RankTwo<Whole>& terms, Precision precision);

}  // namespace spinbound
