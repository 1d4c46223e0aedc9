#include "walk/terms.hpp"

#include "runtime/parallel.hpp"
#include "walk/lookahead.hpp"
#include "walk/tree.hpp"

namespace spinbound {
namespace {

/// With many times this many terms, a sample of them finds the right floor first.
constexpr std::size_t kSampleSize = 4096;
constexpr double kSmallestFloor = 1e-30;
/// Every pass starts its trees afresh, so they should grow this much from one to the next.
constexpr double kLongGrowth = 7;
/// When the goal is far off a limit is likely to end the run, and short steps lose less then.
constexpr double kShortGrowth = 2.5;
constexpr double kCostlyPass = 5e6;
/// A pass aims a little below the goal, so that it seldom needs another.
constexpr double kAim = 0.97;

}  // namespace

void TermSum::Totals::operator+=(const Totals& other) {
  lo += other.lo;
  hi += other.hi;
  guess += other.guess;
  nodes += other.nodes;
  size += other.size;
  open += other.open;
  out_of_memory += other.out_of_memory;
}

TermSum::TermSum(WalkGraph& graph, const PinOrder& pins, Buffer<Spin> spins, double goal, Run& run)
    : graph_(graph),
      pins_(pins),
      spins_(std::move(spins)),
      goal_(goal),
      run_(run),
      terms_(spins_.size()) {
  // So that the trees of one batch have nearly the same pins.
  if (std::holds_alternative<ScaledGraph<SidedScale>>(graph)) {
    std::sort(spins_.begin(), spins_.end(), [&](Spin a, Spin b) { return pins[a] < pins[b]; });
  }
}

double TermSum::nodes_to_go() const {
  if (done()) return 0;
  return all_.open == 0 ? kInfinity : all_.size * growth_to_goal();
}

bool TermSum::is_easier_than(const TermSum& other) const {
  if (all_.open == 0 || other.all_.open == 0) return total_.width() < other.total_.width();
  // By the size that these trees would have at the other's width.
  const double exponent = (cost_exponent_ + other.cost_exponent_) / 2;
  return all_.size * std::pow(total_.width() / other.total_.width(), exponent) < other.all_.size;
}

Ending TermSum::refine(double probe, double budget, const std::function<void()>& on_pass) {
  const bool sided = std::holds_alternative<ScaledGraph<SidedScale>>(graph_);
  if (fresh_ && !sided && spins_.size() >= 8 * kSampleSize) {
    const bool aim = start_from_sample(probe, budget);
    std::visit([&](auto& graph) { pass(graph, aim, on_pass); }, graph_);
  }
  return refine_all(probe, budget, on_pass);
}

Ending TermSum::refine_all(double probe, double budget, const std::function<void()>& on_pass) {
  if (fresh_) std::visit([&](auto& graph) { pass(graph, false, on_pass); }, graph_);
  while (!done()) {
    if (run_.should_stop()) return Ending::kStopped;
    if (all_.open == 0 || floor_ < kSmallestFloor) {
      return all_.out_of_memory > 0 ? Ending::kOutOfMemory : Ending::kExhausted;
    }
    const bool affordable = nodes_to_go() <= budget;
    if (!affordable && nodes_ >= probe) return Ending::kOverBudget;

    const double needed = growth_to_goal();
    const bool aim = needed <= 1.5 * kLongGrowth;
    const bool far_off = needed > 4 * kLongGrowth * kLongGrowth && all_.size > kCostlyPass;
    const double growth = aim ? needed
                          : far_off || !affordable
                              ? kShortGrowth
                              : std::clamp(needed / kLongGrowth, 2.0, kLongGrowth);
    const double step = std::clamp(std::pow(growth, -1 / (exponent_ * cost_exponent_)), 0.004, 0.6);
    const Totals before = all_;
    const bool assumed_pins = assumes_pins_;
    floor_ *= step;
    std::visit([&](auto& graph) { pass(graph, aim, on_pass); }, graph_);
    const double gain = std::max(std::log(before.width() / all_.width()), 1e-3);
    // A pass that ended early, or that had new tables, says nothing about the powers.
    if (done() || assumed_pins != assumes_pins_) continue;
    if (!aim) exponent_ = std::clamp(gain / -std::log(step), 0.3, 0.9);
    // Trees grow a little faster the larger they get.
    cost_exponent_ = std::clamp(std::log(all_.size / before.size) / gain + 0.08, 0.5, 2.0);
  }
  return Ending::kReached;
}

/// Returns whether the sample reached its share of the goal.
bool TermSum::start_from_sample(double probe, double budget) {
  Buffer<Spin> some(kSampleSize);
  for (std::size_t i = 0; i < kSampleSize; ++i) some[i] = spins_[i * spins_.size() / kSampleSize];
  const double share = static_cast<double>(kSampleSize) / static_cast<double>(spins_.size());
  // Even with no budget, the first pass over all the terms should not be a very long one.
  constexpr double kMostNodes = 3e8;
  TermSum sample(graph_, pins_, std::move(some), goal_ * share, run_);
  const Ending ending =
      sample.refine_all(probe * share, std::min(budget, kMostNodes) * share, [] {});
  floor_ = sample.floor_;
  exponent_ = sample.exponent_;
  cost_exponent_ = sample.cost_exponent_;
  tree_limit_ = sample.tree_limit_;
  return ending == Ending::kReached;
}

double TermSum::growth_to_goal() const {
  return std::pow(total_.width() / (kAim * goal_), cost_exponent_);
}

/// With `aim`, the floor is corrected after each batch, so that the pass just meets the goal.
template <class Scale>
void TermSum::pass(ScaledGraph<Scale>& graph, bool aim, const std::function<void()>& on_pass) {
  PerWorker<WalkTree<Scale>> trees(run_.threads());
  const std::size_t grain = std::clamp<std::size_t>(spins_.size() / 8192, 1, 256);
  // New tables for each batch pay once the trees are large, or cost next to nothing.
  assumes_pins_ |= !fresh_ && (all_.size > 4.0 * graph.links.size() || graph.links.size() < 256);
  double floor = floor_;
  double rest_before = fresh_ ? kBatches : all_.width();
  double done_before = 0;
  double done_now = 0;
  double done_at_first_floor = 0;

  for (std::size_t batch = 0; batch < kBatches && !done(); ++batch) {
    const std::size_t begin = spins_.size() * batch / kBatches;
    const std::size_t end = spins_.size() * (batch + 1) / kBatches;
    if constexpr (std::is_same_v<Scale, SidedScale>) {
      if (assumes_pins_ && begin < end && !run_.stopped()) {
        assume_pins(graph, pins_, pins_[spins_[begin]] & ~1, pins_[spins_[end - 1]],
                    run_.threads());
      }
    }
    const double before = fresh_ ? 1 : batches_[batch].width();
    // The largest trees go first, so that no thread is left alone with one at the end.
    std::vector<std::size_t> order(end - begin);
    std::iota(order.begin(), order.end(), begin);
    if (!fresh_ && grain == 1) {
      std::stable_sort(order.begin(), order.end(),
                       [&](auto a, auto b) { return terms_[a].size > terms_[b].size; });
    }
    batches_[batch] = sum_pieces(run_.threads(), end - begin, grain, [&](Piece piece) {
      WalkTree<Scale>& tree = trees.get(piece.worker, graph, pins_, run_);
      if (piece.begin / grain % 16 == 15) run_.should_stop();
      Totals totals;
      for (auto i = piece.begin; i < piece.end; ++i) refine_term(order[i], floor, tree, totals);
      return totals;
    });
    nodes_ += batches_[batch].nodes;
    fresh_ &= batch + 1 < kBatches;
    if (!fresh_) {
      add_up();
      on_pass();
    }

    rest_before -= before;
    done_before += before;
    done_now += batches_[batch].width();
    done_at_first_floor += batches_[batch].width() * std::pow(floor_ / floor, exponent_);
    if (!aim || batch == 0 || done_at_first_floor <= 0 || rest_before <= 0) continue;
    const double expected = rest_before * done_at_first_floor / done_before;
    const double allowed = std::max(kAim * goal_ - done_now, 0.0);
    floor = floor_ * std::clamp(std::pow(allowed / expected, 1 / exponent_), 0.2, 5.0);
  }
  tree_limit_ = std::max(tree_limit_, static_cast<std::size_t>(8 * nodes_));
}

template <class Tree>
void TermSum::refine_term(std::size_t index, double floor, Tree& tree, Totals& totals) {
  Term& term = terms_[index];
  if (fresh_) term = {0, kInfinity, 0, 0, 0};
  if (fresh_ || (term.priority > floor && !run_.stopped())) {
    const Spin v = spins_[index];
    tree.start_term(v, pins_[v], pins_[v]);
    tree.refine_to(static_cast<float>(floor), tree_limit_);
    const Interval bounds = intersect(tree.surprise(), {term.lo, term.hi});
    term = {bounds.lo, bounds.hi, static_cast<float>(tree.guess()),
            tree.out_of_memory() ? -1 : tree.priority(), static_cast<float>(tree.size())};
    totals.nodes += static_cast<double>(tree.size());
  }
  totals.guess += term.guess;
  totals.size += term.size;
  totals.lo.add(term.lo);
  totals.hi.add(term.hi);
  // A leaf whose share is below the rounding error of its term is not worth a pass.
  totals.open += term.priority > term.hi * kRoundoff / 1024 ? 1 : 0;
  totals.out_of_memory += term.priority < 0 ? 1 : 0;
}

void TermSum::add_up() {
  all_ = {};
  for (const Totals& batch : batches_) all_ += batch;
  total_ = {all_.lo.bounds().lo, all_.hi.bounds().hi};
}

}  // namespace spinbound
