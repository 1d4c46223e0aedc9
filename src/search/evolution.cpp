#include "search/evolution.hpp"

#include <algorithm>
#include <cassert>

namespace spinbound {

Evolution::Evolution(const Graph& graph, double sweeps, const SearchTuning& tuning,
                     RandomStream& random, Meter& meter)
    : graph_(graph),
      tuning_(tuning),
      terms_(quantise(graph, meter)),
      population_(graph, tuning.min_distance),
      replicas_(graph.size()),
      noise_(random.bits()) {
  const double spare = sweeps * (1 - tuning.founder_share);
  const int bred =
      static_cast<int>(std::min<double>(spare / tuning.generation_sweeps, tuning.max_generations));
  generations_left_ = 1 + bred;
  offspring_sweeps_ = spare / std::max(bred, 1);
  cooling_ = Cooling(tuning.hot, bred > 0 ? sweeps - spare : sweeps, tuning);
  meter.sweep(graph, 1, [&](IndexRange spins) {
    for (const Spin v : spins) replicas_[v] = static_cast<ReplicaBits>(random.bits());
  });
}

void Evolution::step(RandomStream& random, Meter& meter) {
  assert(!finished());
  if (!cooling_.finished()) {
    const double temperature = cooling_.next();
    meter.sweep(graph_, 1, [&](IndexRange spins) {
      sweep_replicas(graph_, terms_, spins, temperature, replicas_.data(), noise_);
    });
    return;
  }
  population_.select(replicas_, meter);
  if (--generations_left_ == 0 || meter.stopped()) return;
  replicas_ = population_.breed(random, meter);
  cooling_ = Cooling(tuning_.warm, offspring_sweeps_, tuning_);
}

}  // namespace spinbound
