// The update of Glauber dynamics: a spin becomes +1 if its local field exceeds a random threshold,
// half the logit of a uniform number. A table brackets the threshold from the number's first bits,
// so the other bits, and the logarithm, are needed only about once in a thousand updates.
#pragma once

#include <array>

#include "base/numeric/random.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// The thresholds of one pass, to be asked for spin by spin, always in the same order.
class PassThresholds {
 public:
  PassThresholds(Draw draw, std::uint64_t pass)
      : draw_(draw), pass_(pass), random_(draw, Purpose::kChain, pass), ends_(cell_ends()) {}

  /// +1 if every field in the range beats v's threshold, -1 if none does, and otherwise 0.
  int decide(Spin v, Interval field) {
    if (cells_left_-- == 0) {
      word_ = random_.bits();
      cells_left_ = kCellsInWord - 1;
    }
    const std::uint64_t cell = word_ % kCells;
    word_ /= kCells;
    const Interval bracket{ends_[cell], ends_[cell + 1]};
    const int if_low = compare(field, bracket.lo);
    return if_low == compare(field, bracket.hi) ? if_low : compare(field, exact(v, cell, bracket));
  }

 private:
  static constexpr std::uint64_t kCells = 1024;
  static constexpr int kCellsInWord = 6;
  using Ends = std::array<double, kCells + 1>;

  static const Ends& cell_ends();
  [[nodiscard]] double exact(Spin v, std::uint64_t cell, Interval bracket) const;

  static int compare(Interval field, double threshold) {
    return static_cast<int>(field.lo > threshold) - static_cast<int>(field.hi <= threshold);
  }

  Draw draw_;
  std::uint64_t pass_;
  RandomStream random_;
  const Ends& ends_;
  std::uint64_t word_ = 0;
  int cells_left_ = 0;
};

/// The range of v's local field, where spins that are 0 in `state` may be either. Rounding is
/// monotone, so it also holds the rounded field of each state that agrees.
inline Interval local_field(const Graph& graph, std::span<const std::int8_t> state, Spin v) {
  using Pair = double __attribute__((vector_size(16)));
  static constexpr std::array<Pair, 3> kSign{Pair{-1, -1}, Pair{0, 0}, Pair{1, 1}};
  static constexpr std::array<Pair, 3> kUnknown{Pair{0, 0}, Pair{-1, 1}, Pair{0, 0}};
  Pair field{graph.field[v], graph.field[v]};
  for (const Arc arc : graph.arcs(v)) {
    const int index = state[graph.to[arc]] + 1;
    field += kSign[index] * graph.coupling[arc] + kUnknown[index] * std::abs(graph.coupling[arc]);
  }
  return {field[0], field[1]};
}

/// Bounds how far rounding moves the probability of any one update.
double update_error(const Graph& graph);

}  // namespace spinbound
