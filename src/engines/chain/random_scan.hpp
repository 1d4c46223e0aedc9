// Glauber dynamics as the paper defines it: a fixed number of updates, each at a random spin.
#pragma once

#include "base/numeric/functions.hpp"
#include "base/runtime/graph_sampler.hpp"
#include "model/graph.hpp"

namespace spinbound {

class RandomScanSampler : public GraphSampler {
 public:
  /// The graph must outlive the sampler.
  RandomScanSampler(const Graph& graph, std::uint64_t steps, Run& run)
      : graph_(graph), steps_(steps), run_(run) {}

  Ending draw(Draw draw, std::span<std::int8_t> state, int /*worker*/) override {
    for (const Spin v : graph_.spins()) state[v] = graph_.field[v] < 0 ? -1 : 1;
    RandomStream random(draw, Purpose::kRandomScan);
    for (std::uint64_t step = 1; step <= steps_; ++step) {
      if (step % 4096 == 0 && run_.should_stop()) return Ending::kStopped;
      const auto v = static_cast<Spin>(random.below(graph_.size()));
      double field = graph_.field[v];
      for (const Arc arc : graph_.arcs(v)) field += graph_.coupling[arc] * state[graph_.to[arc]];
      state[v] = random.uniform() < logistic(2 * field) ? 1 : -1;
    }
    return Ending::kReached;
  }

 private:
  const Graph& graph_;
  std::uint64_t steps_;
  Run& run_;
};

}  // namespace spinbound
