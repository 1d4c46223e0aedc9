#include <fmt/format.h>

#include "solve/model_sampler.hpp"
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
  const Method method = run.options().method;
  const bool approximate =
      method == Method::weitz || (method == Method::glauber && run.options().eps);
  ModelSampler sampler(model, method, approximate, engines, run);
  if (approximate) report.distance = sampler.distance();
  report.count = sampler.draw(report.seed, 0, query.count, take);
  report.reached = report.count == query.count;
  if (!report.reached) report.advice = why_no_more_samples(sampler.ending(), run);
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
