#include "methods/glauber/likely_pins.hpp"

#include "methods/glauber/tuning.hpp"

namespace spinbound {
namespace {

/// That a sample matches a stage's pins. exp(-2) takes the fewest samples in all.
constexpr double kStageChance = 0.14;

}  // namespace

// Each pin is the commonest value among the samples that match the pins before it. That flatters
// those samples, so a second set says when to stop.
LikelyPins find_likely_pins(SampleSource& source, Spin spins, std::uint64_t seed, Run& run) {
  const StageTuning& tuning = run.tuning<StageTuning>();
  std::vector<State> choosing;
  std::vector<State> judging;
  const auto take = [&](std::span<const std::int8_t> state) {
    (choosing.size() == judging.size() ? choosing : judging)
        .emplace_back(state.begin(), state.end());
  };
  const Ending ending = source.draw(seed, tuning.pilots, take).ending;
  if (ending != Ending::kReached) return {.ending = ending};

  std::vector<int> totals(spins);
  for (const State& state : choosing) {
    for (Spin v = 0; v < spins; ++v) totals[v] += state[v];
  }
  const auto judges = static_cast<double>(judging.size());
  State is_pinned(spins, 0);
  LikelyPins found{{}, 1};
  while (found.pins.size() < spins && (found.pins.size() % 64 != 63 || !run.should_stop())) {
    Spin best = kNoSpin;
    for (Spin v = 0; v < spins; ++v) {
      if (is_pinned[v] == 0 && (best == kNoSpin || std::abs(totals[v]) > std::abs(totals[best])))
        best = v;
    }
    const std::int8_t value = totals[best] < 0 ? -1 : 1;
    std::erase_if(judging, [&](const State& state) { return state[best] != value; });
    const double chance = (static_cast<double>(judging.size()) + 1) / (judges + 1);
    if (chance < kStageChance && !found.pins.empty()) break;
    found.pins.emplace_back(best, value);
    found.chance = chance;
    is_pinned[best] = 1;
    std::erase_if(choosing, [&](const State& state) {
      for (Spin v = 0; v < spins && state[best] != value; ++v) totals[v] -= state[v];
      return state[best] != value;
    });
  }
  run.count(static_cast<double>(spins) * static_cast<double>(found.pins.size() + tuning.pilots));
  return found;
}

}  // namespace spinbound
