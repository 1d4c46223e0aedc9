#include "methods/weitz/published.hpp"
#include "query/query.hpp"
#include "query/report.hpp"
#include "schedule/exact_sampler.hpp"
#include "schedule/method_names.hpp"

namespace spinbound {
namespace {

/// `outcome` is that of the preparation, and `can_draw` tells whether it gave a sampler.
std::string why_no_more_samples(Outcome outcome, Ending ending, bool can_draw, const Run& run) {
  if (ending == Ending::kRounding) {
    return "the terms are too large, or too closely balanced, to sample exactly in double "
           "precision";
  }
  outcome.ending = ending;
  return advice_on_goal(outcome, can_draw ? Prospect::kInReach : prospect_of(outcome), "a sample",
                        run.is_automatic() ? "no method can sample this model"
                                           : "this method cannot sample this model closely enough",
                        run);
}

void draw_exactly(const ModelData& model, Problem problem, std::uint64_t count,
                  const SampleSink& take, SampleReport& report, Run& run) {
  ExactSampler sampler(std::move(problem), model.pinned, run);
  const Drawn drawn = sampler.draw(report.seed, count, take);
  report.count = drawn.count;
  report.method = methods_of(sampler.outcome(), run);
  if (drawn.count == count) return;
  report.advice = drawn.ending == Ending::kTooWide
                      ? advice_on_tables({sampler.graph(), true}, run)
                      : why_no_more_samples(sampler.outcome(), drawn.ending,
                                            sampler.work_per_draw() < kInfinity, run);
}

/// By the paper's algorithms.
void draw_approximately(const ModelData& model, const Problem& problem, std::uint64_t count,
                        const SampleSink& take, SampleReport& report, Run& run) {
  const Method method = run.options().method;
  require_method(run, "samples", {method});
  const ApproximateSampler chosen =
      method == Method::weitz ? weitz_sampler(problem, run) : glauber_sampler(model, problem, run);
  State row = model.pinned;
  const auto add_pins = [&](std::span<const std::int8_t> state) {
    for (Spin v = 0; v < model.size(); ++v) {
      row[v] = model.pinned[v] != 0 ? row[v] : state[problem.index_of(v)];
    }
    take(row);
  };
  Drawn drawn{0, Ending::kLoose};
  if (chosen.close_enough || run.stopped()) {
    drawn = draw_in_order(*chosen.sampler, problem.graph.size(), {report.seed, 0}, count, add_pins,
                          run);
  }
  report.count = drawn.count;
  report.method = name_of(method);
  report.distance = chosen.distance;
  if (drawn.count < count)
    report.advice =
        why_no_more_samples({.is_too_early = true}, drawn.ending, chosen.close_enough, run);
}

}  // namespace

SampleReport solve_sample(const ModelData& model, const SampleQuery& query, const SampleSink& take,
                          Run& run) {
  SampleReport report;
  report.seed = seed_or_fresh(query.seed);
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
  if (method == Method::weitz || (method == Method::glauber && run.options().eps)) {
    draw_approximately(model, problem, query.count, take_with_progress, report, run);
  } else {
    draw_exactly(model, std::move(problem), query.count, take_with_progress, report, run);
  }
  report.reached = report.count == query.count;
  report.seconds = run.seconds();
  return report;
}

SampleReport sample(const Model& model, const Options& options, const SampleQuery& query,
                    const SampleSink& take) {
  Run run(options);
  return solve_sample(data_of(model), query, take, run);
}

}  // namespace spinbound
