#include "study_summary.hpp"

#include <fmt/core.h>

#include "base/numeric/decimal.hpp"
#include "base/numeric/estimate_text.hpp"
#include "base/runtime/words.hpp"
#include "render.hpp"

namespace spinbound::cli {
namespace {

/// The mean, and a numerical error that reaches from the digits that are shown.
EstimateText mean_text(const DisorderMean& mean, bool is_estimated) {
  if (std::isnan(mean.numerical_error)) return {fmt::format("{:.8g}", mean.mean), ""};
  const Interval bounds = Interval::exactly(mean.mean).widened(mean.numerical_error);
  if (!is_estimated) return estimate_text(mean.mean, bounds);
  const std::string value = format_to_error(mean.mean, mean.estimation_error);
  const double shown = parse_number(value);
  return {value, format_radius((bounds - Interval{down(shown), up(shown)}).magnitude())};
}

/// A point that has no estimates has no column for their error.
std::string table_line(std::string_view name, std::string_view mean, std::string_view statistical,
                       std::string_view numerical, std::optional<std::string_view> estimation) {
  const std::string start = fmt::format("  {:28}{:>20}  {:14}", name, mean, statistical);
  return estimation ? fmt::format("{}{:14}{}\n", start, numerical, *estimation)
                    : fmt::format("{}{}\n", start, numerical);
}

std::string line_of(const DisorderMean& mean, bool is_estimated) {
  const auto error = [](const std::string& radius) { return radius.empty() ? "-" : "± " + radius; };
  const std::string estimation =
      std::isfinite(mean.estimation_error) ? format_radius(mean.estimation_error) : "-";
  const auto last = is_estimated ? std::optional<std::string_view>(estimation) : std::nullopt;
  if (!std::isfinite(mean.mean)) return table_line(mean.observable, "unknown", "-", "-", last);
  const EstimateText text = mean_text(mean, is_estimated);
  const bool has_spread = std::isfinite(mean.statistical_error);
  return table_line(mean.observable, text.value,
                    error(has_spread ? format_radius(mean.statistical_error) : ""),
                    error(text.radius), last);
}

std::string count_of(std::uint64_t realisations, std::string_view kind) {
  return realisations == 0 ? "" : fmt::format(", {} of them {}", realisations, kind);
}

}  // namespace

std::string summary_text(const std::vector<PointSummary>& summaries) {
  std::string out;
  for (const auto& [point, realisations, hard, means, estimates, unsettled] : summaries) {
    out +=
        fmt::format("{}{}, coupling {}, field {}, beta {}: {} realisations{}{}{}\n",
                    out.empty() ? "" : "\n", point.recipe.graph, point.recipe.coupling,
                    point.recipe.field, point.beta, realisations, count_of(estimates, "estimated"),
                    count_of(hard, "hard"), count_of(unsettled, "NOT SETTLED"));
    out += table_line("", "mean", "statistical", "numerical",
                      estimates > 0 ? std::optional<std::string_view>("estimation") : std::nullopt);
    for (const DisorderMean& mean : means) out += line_of(mean, estimates > 0);
  }
  return out;
}

std::string summary_json(const Design& design, const std::vector<PointSummary>& summaries,
                         const Report& report) {
  const auto number = [](double x) { return std::isfinite(x) ? fmt::format("{}", x) : "null"; };
  Estimation estimation{.has_errors = design.parameters().approximate};
  std::string rows;
  for (const auto& [point, realisations, hard, means, estimates, unsettled] : summaries) {
    // Only an approximate study records which of its hard rows were annealed.
    estimation.estimated |= (estimation.has_errors ? estimates : hard) > 0;
    estimation.settled &= unsettled == 0;
    for (const DisorderMean& mean : means) {
      rows += fmt::format(
          R"({}  {{"graph": "{}", "coupling": "{}", "field": "{}", "beta": {}, "realisations": {}, "hard": {}, )"
          R"("observable": "{}", "mean": {}, "statistical_error": {}, "numerical_error": {})",
          rows.empty() ? "\n" : ",\n", point.recipe.graph, point.recipe.coupling,
          point.recipe.field, point.beta, realisations, hard, mean.observable, number(mean.mean),
          number(mean.statistical_error), number(up(mean.numerical_error)));
      if (estimation.has_errors) {
        rows += fmt::format(R"(, "estimates": {}, "unsettled": {}, "estimation_error": {})",
                            estimates, unsettled, number(mean.estimation_error));
      }
      rows += '}';
    }
  }
  return fmt::format("{{\"summary\": [{}\n], \"seed\": {}, {}}}\n", rows,
                     design.parameters().seed.value(), json_report(report, estimation));
}

}  // namespace spinbound::cli
