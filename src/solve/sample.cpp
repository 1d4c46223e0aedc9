#include <fmt/format.h>

#include "runtime/methods.hpp"
#include "solve/draw.hpp"
#include "solve/model_sampler.hpp"
#include "solve/published.hpp"
#include "solve/solve.hpp"

namespace spinbound {
namespace {

std::string why_no_more_samples(Ending ending, const Run& run) {
  if (ending == Ending::kExhausted) {
    return "the terms are too large, or too closely balanced, to sample exactly in double "
           "precision";
  }
  if (ending == Ending::kOverBudget)
    return "this method cannot prove a distance as small as eps here";
  if (run.cancelled()) return "interrupted";
  const bool automatic = run.options().method == Method::automatic;
  return fmt::format("the {} limit came first; raise it{}",
                     ending == Ending::kOutOfMemory ? "memory" : "time",
                     automatic ? "" : ", or use method auto");
}

}  // namespace

SampleReport solve_sample(const ModelData& model, const SampleQuery& query, const SampleSink& take,
                          Run& run) {
  require_method(run, "samples", {run.options().method});
  SampleReport report;
  report.seed = seed_or_fresh(query.seed);
  EngineList engines;
  Problem problem = prepare(model, run.options().beta, run.threads());
  std::uint64_t taken = 0;
  State bits;
  const auto take_with_progress = [&](std::span<const std::int8_t> state) {
    if (model.binary) {
      bits.resize(state.size());
      std::transform(state.begin(), state.end(), bits.begin(), [](int value) { return value > 0; });
    }
    take(model.binary ? bits : state);
    run.set_progress(kInfinity, static_cast<double>(++taken) / static_cast<double>(query.count));
  };

  const Method method = run.options().method;
  Drawn drawn{0, Ending::kOverBudget};
  if (method == Method::weitz || (method == Method::glauber && run.options().eps)) {
    const ApproximateSampler chosen = method == Method::weitz
                                          ? weitz_sampler(problem, run)
                                          : glauber_sampler(model, problem, run);
    engines.add(name_of(method));
    report.distance = chosen.distance;
    State row = model.pinned;
    const auto add_pins = [&](std::span<const std::int8_t> state) {
      for (Spin v = 0; v < model.size(); ++v)
        row[v] = model.pinned[v] != 0 ? row[v] : state[problem.index_of(v)];
      take_with_progress(row);
    };
    if (chosen.close_enough || run.stopped()) {
      drawn = draw_in_order(*chosen.sampler, problem.graph.size(), {report.seed, 0}, query.count,
                            add_pins, run);
    }
  } else {
    ModelSampler sampler(std::move(problem), model.pinned, engines, run);
    drawn = draw_in_order(sampler, model.size(), {report.seed, 0}, query.count, take_with_progress,
                          run);
  }
  report.count = drawn.count;
  report.reached = report.count == query.count;
  if (!report.reached) report.advice = why_no_more_samples(drawn.ending, run);
  report.method = engines.text();
  report.seconds = run.seconds();
  return report;
}

SampleReport sample(const Model& model, const Options& options, const SampleQuery& query,
                    const SampleSink& take) {
  Run run(options);
  return solve_sample(data_of(model), query, take, run);
}

}  // namespace spinbound
