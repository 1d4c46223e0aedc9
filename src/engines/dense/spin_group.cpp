#include "engines/dense/spin_group.hpp"

#include <numeric>

namespace spinbound {

SpinGroup::SpinGroup(std::vector<Spin> spins)
    : spins_(std::move(spins)), signs_(1L << spins_.size(), std::ssize(spins_) + 1, 1) {
  for (long i = 0; i < std::ssize(spins_); ++i) {
    for (long state = 0; state < states(); ++state)
      signs_(state, i) = ((state >> i) & 1) != 0 ? 1 : -1;
  }
}

void SpinGroup::tabulate_fields(Fields fields, Matrix& table) const {
  double* entries = table.reshape(states(), 1).data();
  entries[0] = 0;
  long done = 1;
  for (const Spin v : spins_) {
    for (long state = 0; state < done; ++state) {
      entries[done + state] = entries[state] + fields[v];
      entries[state] -= fields[v];
    }
    done *= 2;
  }
}

Matrix SpinGroup::field_on(const Graph& graph, Spin v) const {
  Matrix table(states(), 1, 0);
  for (long i = 0; i < std::ssize(spins_); ++i) {
    if (!graph.has_edge(v, spins_[i])) continue;
    scale(table, graph.coupling[graph.arc_between(v, spins_[i])], signs_.view().some_columns(i, 1),
          Store::kAdd);
  }
  return table;
}

Matrix SpinGroup::own_terms(const Graph& graph) const {
  Matrix table(states(), 1, 0);
  for (long i = 0; i < std::ssize(spins_); ++i) {
    const Matrix field = field_on(graph, spins_[i]);
    for (long state = 0; state < states(); ++state) {
      table(state, 0) += signs_(state, i) * field(state, 0) / 2;
    }
  }
  return table;
}

Matrix SpinGroup::terms_with(const Graph& graph, const SpinGroup& other) const {
  Matrix fields(states(), other.signs_.columns(), 0);
  for (long i = 0; i < fields.columns(); ++i) {
    const bool is_spin = i + 1 < fields.columns();
    scale(fields.view().some_columns(i, 1), 1,
          is_spin ? field_on(graph, other.spins_[i]) : own_terms(graph));
  }
  Matrix table(states(), other.states(), 0);
  multiply(table, fields, other.signs_, Form::kSecondTransposed);
  return table;
}

void SpinGroup::write(long state, State& values) const {
  for (long i = 0; i < std::ssize(spins_); ++i) values[spins_[i]] = signs_(state, i) > 0 ? 1 : -1;
}

void PairSums::add_up(const SpinGroup& rows, const SpinGroup& columns, const Matrix& weights) {
  const long first = std::ssize(rows.spins());
  const long count = first + std::ssize(columns.spins()) + 1;
  if (sums_.size() == 0) {
    long place = 0;
    for (const SpinGroup* group : {&rows, &columns}) {
      for (const Spin v : group->spins()) {
        place_.resize(std::max<std::size_t>(place_.size(), v + 1), -1);
        place_[v] = place++;
      }
    }
  }
  const View sums = sums_.reshape(count, count);
  const ConstView row_signs = rows.signs().view().some_columns(0, first);

  // The columns' signs end in ones, so the last column of `half_` holds the sums of the rows.
  multiply(half_.reshape(weights.rows(), count - first), weights, columns.signs());
  const View across = sums.some_rows(0, first).some_columns(first, count - first);
  multiply(across, row_signs, half_, Form::kFirstTransposed);
  transpose(sums.some_rows(first, count - first).some_columns(0, first), across);

  const auto add_within = [&](ConstView signs, const double* margin, long start) {
    Matrix weighted(signs.rows, signs.columns, 0);
    for (long j = 0; j < signs.columns; ++j) {
      for (long i = 0; i < signs.rows; ++i) weighted(i, j) = margin[i] * signs(i, j);
    }
    multiply(sums.some_rows(start, signs.columns).some_columns(start, signs.columns), signs,
             weighted, Form::kFirstTransposed);
  };
  add_within(row_signs, &half_(0, half_.columns() - 1), 0);
  multiply(margin_.reshape(weights.columns(), 1), weights,
           rows.signs().view().some_columns(first, 1), Form::kFirstTransposed);
  add_within(columns.signs(), margin_.data(), first);
}

long pick(std::span<const double> weights, RandomStream& random) {
  const double target = random.uniform() * std::accumulate(weights.begin(), weights.end(), 0.0);
  long last = 0;
  double total = 0;
  for (long i = 0; i < std::ssize(weights) && total <= target; ++i) {
    total += weights[i];
    if (weights[i] > 0) last = i;
  }
  return last;
}

double exponentiate(Matrix& table, double least) {
  const double top = std::ranges::max(table);
  for (double& entry : table) entry = entry - top < least ? 0 : std::exp(entry - top);
  return top;
}

}  // namespace spinbound
