#include "engines/chain/coupling.hpp"

#include "engines/chain/heat_bath.hpp"

namespace spinbound {
namespace {

/// Of one arc, in a pass of Glauber dynamics.
constexpr double kChainArcWork = 2;
/// Of one spin there.
constexpr double kChainSpinWork = 6;

constexpr double kMaxUpdateError = 0x1p-30;

/// Even spins before odd ones, in short runs. Neighbours often have consecutive numbers, and an
/// update that need not wait for the one before it runs twice as fast.
Buffer<Spin> update_order(const Graph& graph) {
  constexpr Spin kRun = 64;
  Buffer<Spin> order;
  for (Spin start = 0; start < graph.size(); start += kRun) {
    const Spin end = std::min(start + kRun, graph.size());
    for (Spin v = start; v < end; v += 2) order.push_back(v);
    for (Spin v = start + 1; v < end; v += 2) order.push_back(v);
  }
  return order;
}

}  // namespace

CouplingSampler::CouplingSampler(const Graph& graph, Run& run, double max_distance)
    : graph_(graph),
      run_(run),
      order_(update_order(graph)),
      update_error_(update_error(graph)),
      max_distance_(max_distance),
      too_coarse_(update_error_ > kMaxUpdateError) {}

std::optional<double> CouplingSampler::continue_pilot(double work) {
  const double each = work_of_pass(graph_);
  pilot_.resize(graph_.size(), 0);
  bool known = false;
  double done = 0;
  for (; !known && done < work && !should_stop(pilot_passes_ + 1); done += each) {
    known = pass({.pilot = true}, ++pilot_passes_, order_, pilot_);
  }
  run_.count(done);
  if (!known) return std::nullopt;
  first_try_ = pilot_passes_ + pilot_passes_ / 2;
  too_coarse_ |= is_too_far_back(4 * first_try_);
  // Some draws must start again, from twice as far back.
  return 1.5 * static_cast<double>(first_try_) * each;
}

double CouplingSampler::pilot_progress() const {
  const auto unknown = static_cast<double>(std::ranges::count(pilot_, 0));
  // The last spins take by far the longest.
  return std::pow(1 - unknown / graph_.size(), 16);
}

Ending CouplingSampler::draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) {
  return draw_given(draw, {}, state);
}

Ending CouplingSampler::draw_given(Draw draw, std::span<const std::int8_t> given,
                                   std::span<std::int8_t> state) {
  if (too_coarse_) return Ending::kRounding;
  std::vector<Spin> free;
  if (!given.empty()) {
    std::copy_if(order_.begin(), order_.end(), std::back_inserter(free),
                 [&](Spin v) { return given[v] == 0; });
  }
  const std::span<const Spin> order = given.empty() ? std::span<const Spin>(order_) : free;
  for (std::uint64_t start = first_try_;; start *= 2) {
    if (is_too_far_back(start)) return Ending::kRounding;
    std::fill(state.begin(), state.end(), 0);
    std::copy(given.begin(), given.end(), state.begin());
    bool known = false;
    for (std::uint64_t ago = start; ago > 0; --ago) {
      if (should_stop(ago)) return Ending::kStopped;
      known = pass(draw, ago, order, state);
    }
    run_.count(static_cast<double>(start) * work_of_pass(graph_));
    if (known) return Ending::kReached;
  }
}

bool CouplingSampler::pass(Draw draw, std::uint64_t index, std::span<const Spin> order,
                           std::span<std::int8_t> state) const {
  PassThresholds thresholds(draw, index);
  int known = 1;
  for (const Spin v : order) {
    const int value = thresholds.decide(v, local_field(graph_, state, v));
    state[v] = static_cast<std::int8_t>(value);
    known &= value;
  }
  return known != 0;
}

bool CouplingSampler::is_too_far_back(std::uint64_t passes) const {
  // Only the updates of the last try decide a sample.
  return static_cast<double>(passes) * graph_.size() * update_error_ > max_distance_;
}

bool CouplingSampler::should_stop(std::uint64_t pass) {
  return (graph_.extent() > 1024 || pass % 256 == 0) && run_.should_stop();
}

double work_of_pass(const Graph& graph) {
  return (graph.size() + 1) * kChainSpinWork + static_cast<double>(graph.to.size()) * kChainArcWork;
}

}  // namespace spinbound
