#include "support/transfer_matrix.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <map>
#include <stdexcept>
#include <utility>

namespace spinbound::testing {
namespace {

Real exact_real(double value) { return Real(value, Real::kExactBits); }

/// The log weight of a state that a pin forbids.
Real forbidden() { return exact_real(-std::numeric_limits<double>::infinity()); }

/// Drops the last 64 bits, which hold all the rounding errors. A result that is exactly a double,
/// such as 1/2 by symmetry, then comes out as that double, and lies in bounds that end there.
Real without_noise(const Real& x) { return Real() + (Real(0, Real::kBits - 64) + x); }

Real share_of(const Real& part, const Real& rest) { return without_noise(part / (part + rest)); }

/// MPFR's numbers reach from exp(-7e8) to exp(7e8), and must hold any ratio of two weights.
void require_modest_terms(const Spec& spec) {
  double sum = 0;
  for (const auto& field : spec.fields) sum += std::abs(field.value);
  for (const auto& coupling : spec.couplings) sum += std::abs(coupling.value);
  if (sum * std::abs(spec.beta) > 1e8) throw std::invalid_argument("the terms are too large");
}

/// Each spin's place in the order of adding. The spin with the most long couplings becomes a hub,
/// until none is left.
std::vector<int> positions_with_hubs_first(const Spec& spec) {
  std::vector<int> position(spec.size, -1);
  int placed = 0;
  while (true) {
    std::vector<int> long_couplings(spec.size);
    for (const auto& [u, v, j] : spec.couplings) {
      if (position[u] >= 0 || position[v] >= 0) continue;
      if (std::abs(u - v) <= TransferMatrix::kMaxBand) continue;
      ++long_couplings[u];
      ++long_couplings[v];
    }
    const auto most = std::max_element(long_couplings.begin(), long_couplings.end());
    if (most == long_couplings.end() || *most == 0) break;
    if (placed == TransferMatrix::kMaxHubs) throw std::invalid_argument("the model is not banded");
    position[most - long_couplings.begin()] = placed++;
  }
  for (int& place : position) {
    if (place < 0) place = placed++;
  }
  return position;
}

/// The terms that come in with one spin. Repeats are added and beta is applied, without rounding.
struct SpinTerms {
  int spin = 0;                   ///< Its number in the Spec.
  int last_needed = 0;            ///< The position of its last neighbour; 0 if there is none.
  double pin = 0;                 ///< -1, +1, or 0 for none.
  Real field = exact_real(0);     ///< Its h.
  std::map<int, Real> couplings;  ///< Its J, by earlier neighbour.
};

/// By position. A spin's coupling to itself is left to constant_term().
std::vector<SpinTerms> terms_in_order(const Spec& spec, const std::vector<int>& position) {
  std::vector<SpinTerms> terms(spec.size);
  for (int v = 0; v < spec.size; ++v) terms[position[v]].spin = v;
  for (const auto& [v, value] : spec.pins) terms[position[v]].pin = value;
  for (const auto& [v, h] : spec.fields) terms[position[v]].field += h;
  for (const auto& [u, v, j] : spec.couplings) {
    if (u == v) continue;
    const auto [first, last] = std::minmax(position[u], position[v]);
    terms[last].couplings.try_emplace(terms[first].spin, 0, Real::kExactBits).first->second += j;
    terms[first].last_needed = std::max(terms[first].last_needed, last);
  }
  for (SpinTerms& own : terms) {
    own.field *= spec.beta;
    for (auto& [neighbour, j] : own.couplings) j *= spec.beta;
  }
  return terms;
}

Real constant_term(const Spec& spec) {
  Real sum = exact_real(spec.offset);
  for (const auto& [u, v, j] : spec.couplings) {
    if (u == v) sum += j;
  }
  return sum *= spec.beta;
}

/// The arithmetic of weights, for tabulate().
struct AsWeights {
  static Real impossible() { return Real(0); }
  static Real of(const Real& term) { return term.exp(); }
  static Real opposite(const Real& x) { return Real(1) / x; }
  static void join(Real& x, const Real& y) { x *= y; }
};

/// The same for their logarithms, which are exact.
struct AsLogs {
  static Real impossible() { return forbidden(); }
  static Real of(const Real& term) { return term; }
  static Real opposite(const Real& x) { return exact_real(0) - x; }
  static void join(Real& x, const Real& y) { x += y; }
};

/// What a spin's terms give in each state of `scope`, of which it is the last.
template <class As>
std::vector<Real> tabulate(const SpinTerms& own, const std::vector<int>& scope) {
  const std::size_t half = std::size_t{1} << (scope.size() - 1);
  const Real field = As::of(own.field);
  std::vector<Real> table(2 * half, own.pin > 0 ? As::impossible() : As::opposite(field));
  std::fill_n(table.rbegin(), half, own.pin < 0 ? As::impossible() : field);
  for (const auto& [neighbour, j] : own.couplings) {
    const auto bit = std::find(scope.begin(), scope.end(), neighbour) - scope.begin();
    const Real equal = As::of(j);
    const Real unequal = As::opposite(equal);
    for (std::size_t state = 0; state < table.size(); ++state) {
      As::join(table[state], (state >> bit & 1) == state / half ? equal : unequal);
    }
  }
  return table;
}

/// The test of whether `spin`, which is in `scope`, is +1 or else -1 in a state.
auto where_spin(const std::vector<int>& scope, int spin, bool is_plus) {
  const auto bit = std::find(scope.begin(), scope.end(), spin) - scope.begin();
  return [=](std::size_t state) { return ((state >> bit & 1) != 0) == is_plus; };
}

bool every_state(std::size_t /*state*/) { return true; }

}  // namespace

template <class Counts>
TransferMatrix::Weights TransferMatrix::Step::forward(const Weights& weights,
                                                      const Counts& counts) const {
  Weights result(next_states);
  for (std::size_t state = 0; state < factor.size(); ++state) {
    if (counts(state)) result[next[state]] += weights[previous(state)] * factor[state];
  }
  return result;
}

template <class Counts>
Real TransferMatrix::Step::total(const Weights& weights, const Counts& counts) const {
  Weights carried = forward(weights, counts);
  Real sum;
  for (std::size_t state = 0; state < next_states; ++state) sum += carried[state] *= after[state];
  return sum;
}

TransferMatrix::TransferMatrix(const Spec& spec)
    : position_(positions_with_hubs_first(spec)), steps_(spec.size) {
  require_modest_terms(spec);
  const std::vector<SpinTerms> terms = terms_in_order(spec, position_);

  std::vector<int> frontier;
  Weights weights{Real(1)};
  std::vector<Real> best{exact_real(0)};  // The greatest log weight for each state of the frontier.
  for (int i = 0; i < spec.size; ++i) {
    Step& step = steps_[i];
    step.scope = std::exchange(frontier, {});
    step.scope.push_back(terms[i].spin);
    step.next = {0};
    for (const int v : step.scope) {
      const bool stays = terms[position_[v]].last_needed > i;
      for (std::size_t state = 0, half = step.next.size(); state < half; ++state) {
        step.next.push_back(step.next[state] + (stays ? step.next_states : 0));
      }
      if (stays) frontier.push_back(v);
      step.next_states = std::size_t{1} << frontier.size();
    }
    step.factor = tabulate<AsWeights>(terms[i], step.scope);
    step.before = std::move(weights);
    weights = step.forward(step.before, every_state);

    std::vector<Real> logs = tabulate<AsLogs>(terms[i], step.scope);
    std::vector<Real> next_best(step.next_states, forbidden());
    for (std::size_t state = 0; state < logs.size(); ++state) {
      logs[state] += best[step.previous(state)];
      if (next_best[step.next[state]] < logs[state]) next_best[step.next[state]] = logs[state];
    }
    best = std::move(next_best);
  }
  max_log_weight_ = constant_term(spec) + best[0];
  log_z_ = max_log_weight_ + without_noise(weights[0] / best[0].exp()).log();

  weights = {Real(1)};
  for (int i = spec.size - 1; i >= 0; --i) {
    Step& step = steps_[i];
    step.after = std::exchange(weights, Weights(step.before.size()));
    for (std::size_t state = 0; state < step.factor.size(); ++state) {
      weights[step.previous(state)] += step.factor[state] * step.after[step.next[state]];
    }
  }
}

Real TransferMatrix::plus(int v) const {
  const Step& step = steps_[position_[v]];
  return share_of(step.total(step.before, where_spin(step.scope, v, true)),
                  step.total(step.before, where_spin(step.scope, v, false)));
}

Real TransferMatrix::pair(int u, int v) const {
  if (position_[u] > position_[v]) std::swap(u, v);
  const int end = position_[v];
  const Step& last = steps_[end];
  const auto v_is_plus = where_spin(last.scope, v, true);
  Real equal;
  Real unequal;
  if (std::find(last.scope.begin(), last.scope.end(), u) != last.scope.end()) {
    const auto u_is_plus = where_spin(last.scope, u, true);
    const auto agree = [&](std::size_t state) { return u_is_plus(state) == v_is_plus(state); };
    equal = last.total(last.before, agree);
    unequal = last.total(last.before, std::not_fn(agree));
  } else {
    const Step& first = steps_[position_[u]];
    for (const bool value : {false, true}) {
      Weights weights = first.forward(first.before, where_spin(first.scope, u, value));
      for (int i = position_[u] + 1; i < end; ++i)
        weights = steps_[i].forward(weights, every_state);
      equal += last.total(weights, where_spin(last.scope, v, value));
      unequal += last.total(weights, where_spin(last.scope, v, !value));
    }
  }
  return Real(2) * share_of(equal, unequal) - Real(1);
}

}  // namespace spinbound::testing
