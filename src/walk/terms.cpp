#include "walk/terms.hpp"

#include "runtime/parallel.hpp"
#include "walk/tree.hpp"

namespace spinbound {
namespace {

/// With many times this many terms, a sample of them finds the right floor first.
constexpr std::size_t kSampleSize = 4096;
constexpr double kSmallestFloor = 1e-30;
/// Every pass starts its trees afresh, so the one before the last should be much cheaper.
constexpr double kLongStep = 1.0 / 20;
/// When the goal is far off a limit is likely to end the run, and short steps lose less then.
constexpr double kShortStep = 1.0 / 5;
constexpr double kCostlyPass = 5e6;
/// A pass aims a little below the goal, so that it seldom needs another.
constexpr double kAim = 0.97;

}  // namespace

void TermSum::Totals::operator+=(const Totals& other) {
  lo += other.lo;
  hi += other.hi;
  nodes += other.nodes;
  size += other.size;
  open += other.open;
  out_of_memory += other.out_of_memory;
}

TermSum::TermSum(const WalkGraph& graph, const PinOrder& pins, Buffer<Spin> spins, double goal,
                 Run& run)
    : graph_(graph),
      pins_(pins),
      spins_(std::move(spins)),
      goal_(goal),
      run_(run),
      terms_(spins_.size()) {}

double TermSum::nodes_to_go() const {
  if (done()) return 0;
  return all_.open == 0 ? kInfinity : all_.size * std::pow(total_.width() / goal_, cost_exponent_);
}

Ending TermSum::refine(double probe, double budget, const std::function<void()>& on_pass) {
  if (fresh_ && spins_.size() >= 8 * kSampleSize) {
    const bool aim = start_from_sample(probe, budget);
    std::visit([&](const auto& graph) { pass(graph, aim, on_pass); }, graph_);
  }
  return refine_all(probe, budget, on_pass);
}

Ending TermSum::refine_all(double probe, double budget, const std::function<void()>& on_pass) {
  if (fresh_) std::visit([&](const auto& graph) { pass(graph, false, on_pass); }, graph_);
  while (!done()) {
    if (run_.should_stop()) return Ending::kStopped;
    if (all_.open == 0 || floor_ < kSmallestFloor) {
      return all_.out_of_memory > 0 ? Ending::kOutOfMemory : Ending::kExhausted;
    }
    const bool affordable = nodes_to_go() <= budget;
    if (!affordable && nodes_ >= probe) return Ending::kOverBudget;

    const double needed = step_to_goal();
    const bool aim = needed >= kLongStep / 2;
    const bool far_off = needed < kLongStep * kLongStep && all_.size > kCostlyPass;
    const double step = aim                      ? std::min(needed, 0.6)
                        : far_off || !affordable ? kShortStep
                                                 : std::clamp(needed / kLongStep, kLongStep, 0.3);
    const Totals before = all_;
    floor_ *= step;
    std::visit([&](const auto& graph) { pass(graph, aim, on_pass); }, graph_);
    const double gain = std::log(before.width() / all_.width());
    if (aim || !(gain > 0)) continue;
    exponent_ = std::clamp(gain / -std::log(step), 0.3, 0.9);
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

double TermSum::step_to_goal() const {
  return std::pow(kAim * goal_ / total_.width(), 1 / exponent_);
}

/// With `aim`, the floor is corrected after each batch, so that the pass just meets the goal.
template <class Scale>
void TermSum::pass(const ScaledGraph<Scale>& graph, bool aim,
                   const std::function<void()>& on_pass) {
  PerWorker<WalkTree<Scale>> trees(run_.threads());
  const std::size_t grain = std::clamp<std::size_t>(spins_.size() / 4096, 1, 256);
  double floor = floor_;
  double rest_before = fresh_ ? kBatches : all_.width();
  double done_before = 0;
  double done_now = 0;
  double done_at_first_floor = 0;

  for (std::size_t batch = 0; batch < kBatches && !done(); ++batch) {
    const std::size_t begin = spins_.size() * batch / kBatches;
    const std::size_t end = spins_.size() * (batch + 1) / kBatches;
    const double before = fresh_ ? 1 : batches_[batch].width();
    batches_[batch] = sum_pieces(run_.threads(), end - begin, grain, [&](Piece piece) {
      WalkTree<Scale>& tree = trees.get(piece.worker, graph, pins_, run_);
      if (piece.begin / grain % 16 == 15) run_.should_stop();
      Totals totals;
      for (auto i = piece.begin; i < piece.end; ++i) refine_term(begin + i, floor, tree, totals);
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
    floor = floor_ * std::clamp(std::pow(allowed / expected, 1 / exponent_), 0.3, 3.0);
  }
  tree_limit_ = std::max(tree_limit_, static_cast<std::size_t>(8 * nodes_));
}

template <class Tree>
void TermSum::refine_term(std::size_t index, double floor, Tree& tree, Totals& totals) {
  Term& term = terms_[index];
  if (fresh_) term = {0, kInfinity, 0, 0};
  if (fresh_ || (term.priority > floor && !run_.stopped())) {
    const Spin v = spins_[index];
    tree.start_term(v, pins_[v], pins_[v]);
    tree.refine_to(static_cast<float>(floor), tree_limit_);
    const Interval bounds = intersect(tree.surprise(), {term.lo, term.hi});
    term = {bounds.lo, bounds.hi, tree.out_of_memory() ? -1 : tree.priority(),
            static_cast<std::uint32_t>(tree.size())};
    totals.nodes += static_cast<double>(tree.size());
  }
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
