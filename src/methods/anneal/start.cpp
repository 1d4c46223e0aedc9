#include "methods/anneal/start.hpp"

#include <bit>

#include "base/numeric/functions.hpp"
#include "base/runtime/parallel.hpp"

namespace spinbound {
namespace {

// The short run of a warm start.
constexpr std::size_t kWarmBatches = 4;
constexpr int kWarmPasses = 200;
/// No mean is larger, so that each spin can still take either value.
constexpr double kMostMean = 0.98;

/// The spins are independent, in the base's fields if it has any.
class LoneSpins : public Start {
 public:
  explicit LoneSpins(Path path) : Start(std::move(path)) {
    for (const Spin v : path_.landscape.graph.spins()) log_z_ += field(v) + softplus(-2 * field(v));
  }

  StartSamples draw(std::size_t /*batches*/, std::uint64_t seed, Run& /*run*/) override {
    return [this, seed](std::size_t batch) {
      const Spin count = path_.landscape.graph.size();
      if (path_.base.empty()) return fair_coins(count, {seed, batch, true});
      Noise noise({seed, batch, true});
      Buffer<Lanes> spins(count);
      for (Spin v = 0; v < spins.size(); ++v)
        spins[v] = noise.some_of(kAllLanes, logistic(2 * field(v)));
      return spins;
    };
  }

 private:
  [[nodiscard]] double field(Spin v) const {
    return path_.base.empty() ? 0 : path_.base.unit * path_.base.field[v];
  }
};

}  // namespace

std::unique_ptr<Start> hot_start(const Landscape& landscape) {
  Path path{landscape};
  path.droplets.add(landscape.graph, landscape.order);
  return std::make_unique<LoneSpins>(std::move(path));
}

double warm_start_work(const Landscape& landscape) {
  return kWarmBatches * kWarmPasses * landscape.pass_work;
}

std::unique_ptr<Start> warm_start(const Landscape& landscape, std::uint64_t seed, Run& run) {
  const Graph& graph = landscape.graph;
  const Path plain{landscape};
  std::vector<Buffer<Lanes>> ends(kWarmBatches);
  run_tasks(run.threads(), kWarmBatches, [&](std::size_t i, int /*worker*/) {
    Batch batch(plain, fair_coins(graph.size(), {seed, i}), 1, {seed, i});
    for (int pass = 0; pass < kWarmPasses && !run.should_stop(); ++pass) batch.step_to(1);
    ends[i].assign(batch.spins().begin(), batch.spins().end());
  });
  run.count(warm_start_work(landscape));

  Buffer<double> fields(graph.size());
  for (const Spin v : graph.spins()) {
    double plus = 0;
    for (const Buffer<Lanes>& spins : ends) plus += std::popcount(spins[v]);
    fields[v] = std::atanh(kMostMean * (2 * plus / (kWarmBatches * kBatchSize) - 1));
  }
  return std::make_unique<LoneSpins>(
      Path{landscape, Heat::kWarm, landscape.tabulate({graph, fields})});
}

}  // namespace spinbound
