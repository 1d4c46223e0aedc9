// Times one whole round of annealing from a hot start, and prints JSON. Only single-spin updates
// are counted, though the time includes the starts, the weights, resampling and the flips of the
// whole model. `betas` has the middle of each segment, so that a peer can follow the same schedule.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "engines/anneal/round.hpp"
#include "model/problem.hpp"
#include "spinbound/io.hpp"

namespace spinbound {
namespace {

void time_round(const std::string& file, int threads, Effort effort, std::uint64_t seed) {
  const Model model = read_model(file);
  const Problem problem = prepare(data_of(model), 1, threads);
  const Spin spins = problem.graph.size();
  Run run({.threads = threads, .time_limit = 0});
  const Landscape landscape(problem.graph, kHarmlessRoughness, run);
  Path path{landscape, Heat::kHot};
  path.droplets.add(landscape.graph, landscape.order);
  const Schedule schedule(path);
  const StartSamples starts = [&](std::size_t batch) { return fair_coins(spins, {seed, batch}); };
  const auto bytes = static_cast<double>(run.max_memory());

  const double start = run.seconds();
  anneal_round({path, schedule, effort}, starts, 0, seed, bytes, run);
  const double seconds = run.seconds() - start;

  std::vector<double> betas(Schedule::kSegments);
  for (std::size_t i = 0; i < betas.size(); ++i) {
    const double share = (static_cast<double>(i) + 0.5) / Schedule::kSegments;
    betas[i] = path.mix_at(schedule.place_at(share)).model;
  }
  const double sweeps = effort.replicas() * static_cast<double>(Schedule::kSegments * effort.steps);
  fmt::print(R"({{"updates": {}, "seconds": {}, "betas": [{}]}}{})", sweeps * spins, seconds,
             fmt::join(betas, ", "), '\n');
}

}  // namespace
}  // namespace spinbound

int main(int argc, char** argv) try {
  if (argc != 7) {
    std::fputs("usage: spinbound_rounds MODEL THREADS POPULATIONS BATCHES STEPS SEED\n", stderr);
    return 2;
  }
  const spinbound::Effort effort{std::stoul(argv[3]), std::stoul(argv[4]), std::stoull(argv[5])};
  if (effort.populations < 2 || effort.batches == 0 || effort.steps == 0) {
    std::fputs("a round needs at least two populations, a batch and a step\n", stderr);
    return 2;
  }
  spinbound::time_round(argv[1], std::stoi(argv[2]), effort, std::stoull(argv[6]));
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
