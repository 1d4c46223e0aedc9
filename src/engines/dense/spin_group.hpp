// A few spins whose states are listed, as the rows or the columns of a table. Bit i of a state is 1
// when the group's spin i is +1.
#pragma once

#include <vector>

#include "base/linear/matrix.hpp"
#include "engines/dense/slice_solver.hpp"

namespace spinbound {

class SpinGroup {
 public:
  explicit SpinGroup(std::vector<Spin> spins);

  [[nodiscard]] std::span<const Spin> spins() const { return spins_; }
  [[nodiscard]] long states() const { return signs_.rows(); }
  /// A row for each state; a column for each spin, and then one of ones.
  [[nodiscard]] const Matrix& signs() const { return signs_; }

  /// For each state, the sum of field times spin: one column.
  void tabulate_fields(Fields fields, Matrix& table) const;
  /// For each state, the field that the group exerts on `v`: one column.
  [[nodiscard]] Matrix field_on(const Graph& graph, Spin v) const;
  /// For each state, the sum over the edges within the group: one column.
  [[nodiscard]] Matrix own_terms(const Graph& graph) const;
  /// The sum over the edges to `other`, which has the columns, and over those within this group.
  [[nodiscard]] Matrix terms_with(const Graph& graph, const SpinGroup& other) const;

  void write(long state, State& values) const;

 private:
  std::vector<Spin> spins_;
  Matrix signs_;
};

/// The sums of s_u s_v and of s_u over a table of weights, for the spins of its rows and columns.
class PairSums {
 public:
  void add_up(const SpinGroup& rows, const SpinGroup& columns, const Matrix& weights);

  [[nodiscard]] double total() const { return of(kNoSpin, kNoSpin); }
  /// kNoSpin stands for a spin that is always +1.
  [[nodiscard]] double of(Spin u, Spin v) const { return sums_(place_of(u), place_of(v)); }

 private:
  [[nodiscard]] long place_of(Spin v) const {
    return v == kNoSpin ? sums_.rows() - 1 : v < place_.size() ? place_[v] : -1;
  }

  std::vector<long> place_;  // For each spin: its row and column in sums_, or -1.
  Matrix sums_;
  Matrix half_;  // Scratch, as is the next.
  Matrix margin_;
};

/// An index, with a chance in proportion to its weight. Weights are not negative.
long pick(std::span<const double> weights, RandomStream& random);

/// Replaces log weights with weights of at most 1, and those below exp(`least`) with 0. Returns the
/// greatest log weight.
double exponentiate(Matrix& table, double least = -kInfinity);

}  // namespace spinbound
