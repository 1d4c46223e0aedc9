#include "engines/anneal/quads.hpp"

#include <bit>

namespace spinbound {
namespace {

void append_quads(std::span<const Spin> spins, Buffer<Quad>& quads) {
  for (std::size_t first = 0; first < spins.size(); first += 4) {
    Quad& quad = quads.emplace_back();
    for (std::size_t i = 0; i < 4; ++i) quad[i] = spins[std::min(first + i, spins.size() - 1)];
  }
}

/// A second digit is at most 2^(kLowBits - 1) in size.
std::int32_t digit_of(std::int32_t number, Grain grain, int digit) {
  if (grain == Grain::kCoarse) return number;
  const std::int32_t high = (number + (1 << (kLowBits - 1))) >> kLowBits;
  return digit == 0 ? high : number - high * (1 << kLowBits);
}

SumTable table_of(const std::array<std::int32_t, 16>& sums, Grain grain, int digit) {
  SumTable table;
  for (std::size_t state = 0; state < sums.size(); ++state) {
    const std::int32_t value = digit_of(sums[state], grain, digit);
    table.low_bytes[state] = static_cast<std::uint8_t>(value);
    table.high_bytes[state] = static_cast<std::uint8_t>(value >> 8);
  }
  return table;
}

}  // namespace

Quads::Quads(const Graph& graph, std::span<const Spin> order, bool are_shared) {
  if (!are_shared) {
    for (const Spin v : order) {
      append_quads(graph.neighbours(v), all);
      first.push_back(static_cast<std::uint32_t>(all.size()));
    }
    return;
  }
  append_quads(order, all);
  Buffer<std::uint32_t> home(graph.size());  // The quad of each spin.
  for (std::uint32_t i = 0; i < order.size(); ++i) home[order[i]] = i / 4;
  Buffer<Spin> last_user(all.size(), kNoSpin);
  for (const Spin v : order) {
    for (const Spin u : graph.neighbours(v)) {
      if (std::exchange(last_user[home[u]], v) != v) shared.push_back(home[u]);
    }
    first.push_back(static_cast<std::uint32_t>(shared.size()));
  }
}

TabledTerms::TabledTerms(WholeTerms terms, Grain grain, const Graph& graph,
                         std::span<const Spin> order, const Quads& quads)
    : WholeTerms(std::move(terms)) {
  const auto digits = static_cast<int>(grain);
  lowest.reserve(order.size() * digits);
  if (!coupling.empty()) tables.reserve(std::size_t{quads.first.back()} * digits);
  Buffer<std::int32_t> rise(graph.size(),
                            0);  // What each spin adds to the row, until it is tabled.
  for (std::size_t row = 0; row < order.size(); ++row) {
    std::int32_t least = field[order[row]];
    for (const Arc arc : coupling.empty() ? IndexRange{} : graph.arcs(order[row])) {
      rise[graph.to[arc]] = 2 * coupling[arc];
      least -= coupling[arc];
    }
    for (int digit = 0; digit < digits; ++digit)
      lowest.push_back(static_cast<std::int16_t>(digit_of(least, grain, digit)));
    for (const std::uint32_t entry : coupling.empty() ? IndexRange{} : quads.entries(row)) {
      std::array<std::int32_t, 16> sums{};
      for (unsigned bit = 1; bit < sums.size(); bit *= 2) {
        const Spin u = quads.quad_of(entry)[3 - std::countr_zero(bit)];
        for (unsigned state = 0; state < bit; ++state) sums[bit + state] = sums[state] + rise[u];
        rise[u] = 0;
      }
      for (int digit = 0; digit < digits; ++digit) tables.push_back(table_of(sums, grain, digit));
    }
  }
}

}  // namespace spinbound
