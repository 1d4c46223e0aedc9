#include "chain/coupling.hpp"

#include "chain/heat_bath.hpp"

namespace spinbound {
namespace {

constexpr double kMaxUpdateError = 0x1p-30;

/// Even spins before odd ones, in short runs. Neighbours often have consecutive numbers, and an
/// update that need not wait for the one before it runs twice as fast.
Buffer<Spin> sweep_order(const Graph& graph) {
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

CouplingSampler::CouplingSampler(const Graph& graph, Run& run)
    : graph_(graph),
      run_(run),
      order_(sweep_order(graph)),
      too_coarse_(update_error(graph) > kMaxUpdateError) {}

bool CouplingSampler::try_pilot(std::uint64_t max_sweeps) {
  State state(graph_.size(), 0);
  for (std::uint64_t done = 1; done <= max_sweeps && !too_coarse_ && !should_stop(done); ++done) {
    if (!sweep({.pilot = true}, done, order_, state)) continue;
    first_try_ = done + done / 2;
    return true;
  }
  return false;
}

Ending CouplingSampler::draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) {
  return draw_given(draw, {}, state);
}

Ending CouplingSampler::draw_given(Draw draw, std::span<const std::int8_t> given,
                                   std::span<std::int8_t> state) {
  if (too_coarse_) return Ending::kExhausted;
  std::vector<Spin> free;
  if (!given.empty()) {
    std::copy_if(order_.begin(), order_.end(), std::back_inserter(free),
                 [&](Spin v) { return given[v] == 0; });
  }
  const std::span<const Spin> order = given.empty() ? std::span<const Spin>(order_) : free;
  for (std::uint64_t start = first_try_;; start *= 2) {
    std::fill(state.begin(), state.end(), 0);
    std::copy(given.begin(), given.end(), state.begin());
    bool known = false;
    for (std::uint64_t ago = start; ago > 0; --ago) {
      if (should_stop(ago)) return Ending::kStopped;
      known = sweep(draw, ago, order, state);
    }
    if (known) return Ending::kReached;
  }
}

bool CouplingSampler::sweep(Draw draw, std::uint64_t index, std::span<const Spin> order,
                            std::span<std::int8_t> state) const {
  SweepThresholds thresholds(draw, index);
  int known = 1;
  for (const Spin v : order) {
    const int value = thresholds.decide(v, local_field(graph_, state, v));
    state[v] = static_cast<std::int8_t>(value);
    known &= value;
  }
  return known != 0;
}

bool CouplingSampler::should_stop(std::uint64_t sweep) {
  return (graph_.size() > 256 || sweep % 256 == 0) && run_.should_stop();
}

}  // namespace spinbound
