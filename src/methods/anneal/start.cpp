#include "methods/anneal/start.hpp"

#include <bit>

#include "base/numeric/functions.hpp"
#include "base/runtime/parallel.hpp"

namespace spinbound {
namespace {

constexpr std::size_t kShortRunBatches = 4;
constexpr ShortRun kWarmRun{.passes = 200, .is_gradual = false};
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
      // The flag keeps these numbers apart from those of the batch's own passes.
      const Draw draw{.seed = seed, .index = batch, .pilot = true};
      if (path_.base.empty()) return fair_coins(count, draw);
      Noise noise(draw);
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

std::unique_ptr<Start> lone_spins(Path path) {
  return std::make_unique<LoneSpins>(std::move(path));
}

std::vector<double> means_after(ShortRun short_run, const Landscape& landscape, std::uint64_t seed,
                                Run& run) {
  const Graph& graph = landscape.graph;
  const Path plain{landscape};
  const auto passes = static_cast<double>(short_run.passes);
  std::vector<Buffer<Lanes>> ends(kShortRunBatches);
  run_tasks(run.threads(), ends.size(), [&](std::size_t i, int /*worker*/) {
    Batch batch(plain, fair_coins(graph.size(), {seed, i}), 1, {seed, i});
    for (std::uint64_t pass = 1; pass <= short_run.passes && !run.should_stop(); ++pass)
      batch.step_to(
          short_run.is_gradual ? std::min(2 * static_cast<double>(pass) / passes, 1.0) : 1, false);
    ends[i].assign(batch.spins().begin(), batch.spins().end());
  });
  run.count(kShortRunBatches * passes * landscape.pass_work);

  std::vector<double> means(graph.size());
  for (const Spin v : graph.spins()) {
    double plus = 0;
    for (const Buffer<Lanes>& spins : ends) plus += std::popcount(spins[v]);
    means[v] = 2 * plus / (kShortRunBatches * kBatchSize) - 1;
  }
  return means;
}

std::unique_ptr<Start> hot_start(const Landscape& landscape) {
  Path path{landscape};
  path.droplets.add(landscape.graph, landscape.order);
  return lone_spins(std::move(path));
}

double warm_start_work(const Landscape& landscape) {
  return kShortRunBatches * kWarmRun.passes * landscape.pass_work;
}

std::unique_ptr<Start> warm_start(const Landscape& landscape, std::uint64_t seed, Run& run) {
  RealTerms base{landscape.graph};
  for (const double mean : means_after(kWarmRun, landscape, seed, run))
    base.field.push_back(std::atanh(kMostMean * mean));
  return lone_spins({landscape, Heat::kWarm, landscape.tabulate(std::move(base))});
}

}  // namespace spinbound
