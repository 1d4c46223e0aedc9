// One step of a Pfaffian's elimination, in our digits and in Boost.Multiprecision's integers, which
// serve as fixed-point numbers of the same length.
#include <benchmark/benchmark.h>

#include <boost/multiprecision/cpp_int.hpp>
#include <random>
#include <vector>

#include "engines/pfaffian/skew_matrix.hpp"

namespace spinbound {
namespace {

constexpr long kRows = 256;

void count_entries(benchmark::State& state) {
  state.SetLabel("entries");
  state.SetItemsProcessed(state.iterations() * kRows * (kRows - 1) / 2);
}

template <unsigned kBits>
void rank_two_in_digits(benchmark::State& state) {
  const Precision precision = Precision::with_bits(kBits);
  std::mt19937_64 rng(1);
  const int half = 1 << (precision.digit_bits - 1);
  std::uniform_int_distribution<int> digit(-half, half);
  Matrix columns(padded(kRows) * precision.digits, 4, 0);
  for (long c = 0; c < columns.columns(); ++c) {
    for (long i = padded(kRows); i < columns.rows(); ++i) columns(i, c) = digit(rng);
  }
  SkewMatrix matrix(kRows, precision.digits);
  for ([[maybe_unused]] auto _ : state) {
    add_rank_two(matrix, {&columns(0, 0), &columns(0, 1), &columns(0, 2), &columns(0, 3), kRows},
                 precision);
    benchmark::ClobberMemory();
  }
  count_entries(state);
}

/// The integers have a fixed size, so that nothing is allocated.
template <unsigned kBits>
void rank_two_in_boost(benchmark::State& state) {
  namespace mp = boost::multiprecision;
  constexpr unsigned kProductBits = 2 * kBits + 64;
  using Whole = mp::number<
      mp::cpp_int_backend<kProductBits, kProductBits, mp::signed_magnitude, mp::unchecked, void>>;
  std::mt19937_64 rng(1);
  std::vector<Whole> columns(4 * kRows);
  for (Whole& number : columns) {
    for (unsigned bits = 0; bits < kBits; bits += 64) number = (number << 64) + rng();
  }
  const auto at = [&](long i, long c) -> const Whole& { return columns[c * kRows + i]; };
  std::vector<Whole> matrix(kRows * (kRows - 1) / 2);
  for ([[maybe_unused]] auto _ : state) {
    auto entry = matrix.begin();
    for (long j = 1; j < kRows; ++j) {
      for (long i = 0; i < j; ++i) *entry++ += (at(i, 1) * at(j, 2) - at(i, 0) * at(j, 3)) >> kBits;
    }
    benchmark::ClobberMemory();
  }
  count_entries(state);
}

BENCHMARK(rank_two_in_digits<192>)->Name("rank_two/digits/192");
BENCHMARK(rank_two_in_boost<192>)->Name("rank_two/boost/192");
BENCHMARK(rank_two_in_digits<1024>)->Name("rank_two/digits/1024");
BENCHMARK(rank_two_in_boost<1024>)->Name("rank_two/boost/1024");

}  // namespace
}  // namespace spinbound
