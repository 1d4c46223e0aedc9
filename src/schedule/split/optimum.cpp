// The best state takes the best case of each part that hangs on none, and then of each other part
// the case that its parent has chosen.
#include "schedule/split/split.hpp"

namespace spinbound {
namespace {

class OptimumSplit : public Split {
 public:
  OptimumSplit(OptimumTargets& targets, SplitRequest request)
      : Split(targets, std::move(request)), targets_(targets) {}

 private:
  [[nodiscard]] double weights_goal() const override { return targets_.negligible() / 2; }

  void pose(std::uint32_t part, std::size_t /*which*/, Problem problem) override {
    Task& task = add_task(sites_[part].weights, part, std::move(problem));
    task.pose<OptimumTargets>(task.problem.graph, sites_[part].goal);
    note_weight(task);
  }

  /// From that of the best state that is known, up to that of any.
  void note_weight(Task& task) const override {
    const OptimumTargets::Result best = task.as<OptimumTargets>().result();
    const Interval known = log_weight(task.problem.graph, best.state, run_.threads()).bounds();
    task.weight.fill(task.problem.model_log_z(known + Interval{0, best.gap}));
  }

  /// Writes the best state of a part whose parent has been written. Returns what it adds to the
  /// gap.
  double write_best(std::uint32_t part, State& state) const {
    const Part& own = parts_[part];
    std::size_t chosen = own.hangs() && state[own.boundary[0]] > 0 ? 1 : 0;
    double upper = -kInfinity;
    for (std::size_t which = 0; which < own.cases() && !own.hangs(); ++which) {
      upper = std::max(upper, weight_of(part, which, kCertain).hi);
      if (weight_of(part, which, kCertain).lo > weight_of(part, chosen, kCertain).lo)
        chosen = which;
    }
    const Task& task = *sites_[part].weights[chosen];
    const OptimumTargets::Result best = task.as<OptimumTargets>().result();
    const State pins = own.pins_in(chosen);
    for (Spin i = 0; i < own.spins.size(); ++i) {
      state[own.spins[i]] = pins[i] != 0 ? pins[i] : best.state[task.problem.index_of(i)];
    }
    if (own.hangs()) return 0;
    if (own.cases() > 1) return upper - weight_of(part, chosen, kCertain).lo;
    // A difference of weights would add their rounding, which can be far larger.
    return best.gap + 2 * task.problem.slack + sites_[part].below[kCertain].width();
  }

  double merge() override {
    if (!have_all_started()) return kInfinity;
    State state(graph_.size());
    double gap = 0;
    for (auto part = static_cast<std::uint32_t>(parts_.size()); part-- > 0;)
      gap += write_best(part, state);
    gap = Interval::around(0, gap).hi;
    run_.count(graph_.extent());
    if (are_weights_met() && gap <= targets_.negligible()) {
      targets_.fix(state, gap);
    } else {
      targets_.offer(state);
      targets_.bound(log_weight(graph_, state, run_.threads()).bounds().widened(gap).hi);
    }
    return gap;
  }

  OptimumTargets& targets_;
};

}  // namespace

std::shared_ptr<Split> make_split(OptimumTargets& targets, SplitRequest request) {
  return std::make_shared<OptimumSplit>(targets, std::move(request));
}

}  // namespace spinbound
