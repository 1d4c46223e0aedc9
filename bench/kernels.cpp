// The inner loops, each on one thread. A benchmark's label says what its items are, and its "goal"
// counter how many of them a second it should do on a current server core.
#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <fmt/os.h>
#include <hwy/highway.h>
#include <unistd.h>

#include <bit>
#include <filesystem>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "engines/eliminate/kernels.hpp"
#include "engines/walk/marginals.hpp"
#include "model/problem.hpp"
#include "spinbound/io.hpp"

namespace spinbound {
namespace {

void report(benchmark::State& state, const char* unit, std::size_t items, double goal) {
  state.SetLabel(unit);
  state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(items));
  if (goal > 0) state.counters["goal"] = goal;
}

/// A square lattice with J = 1 and Gaussian fields, in a temporary .ising file.
class LatticeFile {
 public:
  LatticeFile(int side, double field_sd) {
    std::mt19937_64 rng(1);
    std::normal_distribution<double> field(0, field_sd);
    auto file = fmt::output_file(path_.string());
    for (int v = 0; v < side * side; ++v) file.print("h {} {:.6f}\n", v, field(rng));
    for (int v = 0; v < side * side; ++v) {
      if (v % side + 1 < side) file.print("J {} {} 1\n", v, v + 1);
      if (v / side + 1 < side) file.print("J {} {} 1\n", v, v + side);
    }
  }
  LatticeFile(const LatticeFile&) = delete;
  LatticeFile& operator=(const LatticeFile&) = delete;
  ~LatticeFile() {
    std::error_code ignored;
    std::filesystem::remove(path_, ignored);
  }

  [[nodiscard]] Model read() const { return read_model(path_.string(), {.threads = 1}); }
  [[nodiscard]] std::size_t bytes() const { return std::filesystem::file_size(path_); }

 private:
  std::filesystem::path path_ =
      std::filesystem::temp_directory_path() / fmt::format("spinbound-bench-{}.ising", getpid());
};

// One step of a sweep over a lattice: the last message times two couplings, all in cache.
// Goal, with AVX2 or better: 500 million entries a second, or 100 million in the log domain.
void sum_one_bucket(benchmark::State& state, Domain domain, std::int64_t target) {
  constexpr std::size_t kEntries = std::size_t{1} << 14;
  std::mt19937_64 rng(1);
  std::uniform_real_distribution<double> entry(domain == Domain::kLinear ? 0.1 : -10, 1);
  std::vector<std::vector<double>> tables;
  std::vector<Factor> factors;
  for (const std::size_t mask : {kEntries / 2 - 1, std::size_t{1}, kEntries / 2}) {
    auto& table = tables.emplace_back((std::size_t{2} << std::popcount(mask)) + kTablePadding);
    for (double& value : table) value = entry(rng);
    factors.push_back({.values = table.data(), .mask = mask});
  }
  std::vector<double> message(kEntries + kTablePadding);
  const Bucket bucket{.factors = factors, .domain = domain, .message = message.data()};

  hwy::SetSupportedTargetsForTest(target);
  for ([[maybe_unused]] auto _ : state) {
    Interval range = sum_bucket(bucket, 0, kEntries);
    benchmark::DoNotOptimize(range);
  }
  hwy::SetSupportedTargetsForTest(0);

  // Highway gives the better targets the lower bits.
  const double goal = domain == Domain::kLinear ? 500e6 : 100e6;
  report(state, "entries", kEntries, target <= HWY_AVX2 ? goal : 0);
}

// Every marginal of a 100x100 lattice at deviation 5, to 1e-4, from the walk tree alone.
// Goal: 100,000 spins a second.
void walk_marginals(benchmark::State& state) {
  const Model model = LatticeFile(100, 5).read();
  const Problem problem = prepare(data_of(model), 1, 1);
  Run run({.threads = 1, .time_limit = 0});
  const WalkGraph graph = make_walk_graph(problem.graph, run);
  std::vector<Spin> spins(problem.graph.size());
  std::iota(spins.begin(), spins.end(), Spin{0});
  for ([[maybe_unused]] auto _ : state) {
    std::vector<Question> questions(spins.size());
    for (const Spin v : spins) questions[v] = {v, kNoSpin, 2e-4};
    const std::vector<Ending> endings = refine_marginals(graph, questions, spins, {1 << 22}, run);
    if (endings != std::vector(spins.size(), Ending::kReached)) {
      state.SkipWithError("a marginal did not reach its width");
      return;
    }
  }
  report(state, "spins", spins.size(), 100e3);
}

// A 500x500 lattice, from the page cache into a model.
// Goal: 400 MB a second, which reads a million spins in an eighth of a second.
void read_ising_file(benchmark::State& state) {
  const LatticeFile file(500, 8);
  for ([[maybe_unused]] auto _ : state) {
    std::size_t spins = file.read().size();
    benchmark::DoNotOptimize(spins);
  }
  report(state, "bytes", file.bytes(), 400e6);
}

void register_benchmarks() {
  for (const auto& [name, domain] : {std::pair{"linear", Domain::kLinear}, {"log", Domain::kLog}}) {
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      const std::string title = fmt::format("sum_bucket/{}/{}", name, hwy::TargetName(target));
      benchmark::RegisterBenchmark(title.c_str(), sum_one_bucket, domain, target);
    }
  }
  benchmark::RegisterBenchmark("walk_marginals", walk_marginals);
  benchmark::RegisterBenchmark("read_ising", read_ising_file);
}

}  // namespace
}  // namespace spinbound

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  spinbound::register_benchmarks();
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
