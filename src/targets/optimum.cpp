#include "targets/optimum.hpp"

#include <cassert>

#include "base/runtime/parallel.hpp"

namespace spinbound {

OptimumTargets::OptimumTargets(const Graph& graph, double negligible, Run& run)
    : Targets(run), whole_(graph), negligible_(negligible) {}

double OptimumTargets::width() const {
  if (graph().size() == 0) return 0;
  return best_.empty() ? kInfinity : up(upper_ - weight_);
}

void OptimumTargets::copy_to_whole(const State& state) {
  if (!rest_) {
    fixed_ = state;
    return;
  }
  const Buffer<Spin> whole_spin = rest_->model_spins();
  for (const Spin v : graph().spins()) fixed_[whole_spin[v]] = state[v];
}

Buffer<Spin> OptimumTargets::fix(const State& state, double gap) {
  copy_to_whole(state);
  Buffer<Spin> moved;
  if (std::find(state.begin(), state.end(), 0) == state.end()) {
    rest_.emplace();
  } else {
    if (!rest_) rest_.emplace().graph = whole_;
    pin_spins(*rest_, state, run_.threads());
    gap += 2 * std::exchange(rest_->slack, 0);
    Spin kept = 0;
    for (const std::int8_t value : state) moved.push_back(value == 0 ? kept++ : kNoSpin);
  }
  gap_ += gap * (1 + 0x1p-20);

  State kept;
  for (Spin v = 0; v < best_.size(); ++v) {
    if (state[v] == 0) kept.push_back(best_[v]);
  }
  best_.clear();
  weight_ = -kInfinity;
  upper_ = kInfinity;
  if (!kept.empty()) offer(kept);
  note_new_graph();
  note_gain();
  return moved;
}

void OptimumTargets::start_bounds() {
  const Sum every_term = sum_each_index<Sum>(run_.threads(), graph().size(), [&](Sum& sum, Spin v) {
    sum.add(std::abs(graph().field[v]), graph().coupling_sum(v) / 2);
  });
  upper_ = std::min(upper_, every_term.bounds().hi);
  double weakest = upper_;
  for (const double coupling : graph().coupling) weakest = std::min(weakest, std::abs(coupling));
  goal_ = std::min(1e-6 * weakest + 1e-300, negligible_);
}

bool OptimumTargets::offer(const State& state) {
  assert(state.size() == graph().size());
  const double weight = log_weight(graph(), state, run_.threads()).bounds().lo;
  if (weight <= weight_) return false;
  if (best_.empty()) start_bounds();
  best_ = state;
  weight_ = intersect_proofs({weight, kInfinity}, {-kInfinity, upper_}).lo;
  note_gain();
  return true;
}

void OptimumTargets::bound(double upper) {
  if (upper >= upper_) return;
  upper_ = intersect_proofs({weight_, kInfinity}, {-kInfinity, upper}).hi;
  note_gain();
}

OptimumTargets::Result OptimumTargets::finish() {
  if (graph().size() > 0) {
    if (best_.empty()) {
      State state(graph().size());
      for (const Spin v : graph().spins()) state[v] = graph().field[v] < 0 ? -1 : 1;
      offer(state);
    }
    copy_to_whole(best_);
  }
  return {std::move(fixed_), gap_ + width() * (1 + 0x1p-20), is_done()};
}

}  // namespace spinbound
