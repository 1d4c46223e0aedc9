#include "methods/anneal/plain_paths.hpp"

#include <numeric>

#include "base/linear/matrix.hpp"
#include "base/numeric/functions.hpp"

namespace spinbound {
namespace {

/// No longer run lessens what the residual adds to the variance, so it must be well below 1.
constexpr double kMostPlainRoughness = kHarmlessRoughness / 4;

/// The field that each spin feels from the means of its neighbours.
Path mean_field_path(const Landscape& landscape, std::span<const double> means) {
  const Graph& graph = landscape.graph;
  Buffer<double> fields = graph.field;
  for (const Spin v : graph.spins()) {
    for (const Arc arc : graph.arcs(v)) fields[v] += graph.coupling[arc] * means[graph.to[arc]];
    fields[v] = std::clamp(fields[v], -kMostBaseField, kMostBaseField);
  }
  return {landscape, Heat::kWarm, landscape.tabulate({graph, fields})};
}

double variance_times_work(const Round& round) {
  return std::reduce(round.variances.begin(), round.variances.end()) * round.work;
}

}  // namespace

PlainPaths::PlainPaths(const Graph& graph, Run& run)
    : run_(run),
      landscape_(graph, kMostPlainRoughness, run),
      options_{Option{lone_spins({landscape_}), Schedule({landscape_})},
               Option{nullptr, Schedule({landscape_, Heat::kWarm})}} {}

std::optional<Round> PlainPaths::take_pilot(Option& option, std::uint64_t steps,
                                            std::uint64_t seed) {
  const Effort effort{.populations = 2, .batches = 1, .steps = steps};
  Start& start = *option.start;
  std::optional<Round> round = anneal_round(
      {start.path(), option.schedule, effort}, start.draw(effort.populations, seed, run_),
      start.log_z(), seed, static_cast<double>(run_.max_memory()) / 2, run_);
  if (round) option.schedule.adapt(round->variances);
  return round;
}

bool PlainPaths::choose(std::uint64_t steps, std::uint64_t seed) {
  chosen_ = 0;
  const std::optional<Round> hot = take_pilot(options_[0], steps, seed);
  if (!hot || !may_be_warm_) return hot.has_value();
  const ShortRun cooling{.passes = steps * Schedule::kSegments / 4, .is_gradual = true};
  options_[1].start =
      lone_spins(mean_field_path(landscape_, means_after(cooling, landscape_, seed, run_)));
  const std::optional<Round> warm = take_pilot(options_[1], steps, seed);
  if (!warm) return false;
  if (variance_times_work(*warm) < variance_times_work(*hot) && !warm->log_z.is_below(hot->log_z))
    chosen_ = 1;
  return true;
}

Interval PlainPaths::log_z() const {
  const WholeTerms& base = path().base;
  if (base.empty()) return kLn2 * landscape_.graph.size();
  Sum total;
  for (const std::int32_t units : base.field) {
    const Interval field = Interval::exactly(units * base.unit);
    total.add(log_sum_exp(field, -field));
  }
  return total.bounds();
}

double PlainPaths::rounding(std::uint64_t steps) const {
  const Graph& graph = landscape_.graph;
  // No state's log weight is larger, and the rises and the falls of a run each add up to 1.
  double sizes = graph.extent() * (landscape_.terms.unit + landscape_.residual.unit);
  for (const Spin v : graph.spins()) sizes += graph.strength(v) + kMostBaseField;
  return landscape_.slack + 4 * sizes * gamma(static_cast<long>(steps) + 4);
}

}  // namespace spinbound
