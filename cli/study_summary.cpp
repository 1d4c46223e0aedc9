#include "study_summary.hpp"

#include <fmt/core.h>

#include "base/numeric/decimal.hpp"
#include "render.hpp"

namespace spinbound::cli {
namespace {

std::string line_of(const DisorderMean& mean) {
  const auto error = [](const std::string& radius) { return radius.empty() ? "-" : "± " + radius; };
  if (!std::isfinite(mean.mean))
    return fmt::format("  {:28}{:>20}  {:14}-\n", mean.observable, "unknown", "-");
  // The numerical error must reach from the digits that are shown.
  const EstimateText text =
      std::isnan(mean.numerical_error)
          ? EstimateText{fmt::format("{:.8g}", mean.mean), ""}
          : estimate_text(mean.mean, Interval::exactly(mean.mean).widened(mean.numerical_error));
  const bool has_spread = std::isfinite(mean.statistical_error);
  return fmt::format("  {:28}{:>20}  {:14}{}\n", mean.observable, text.value,
                     error(has_spread ? format_radius(mean.statistical_error) : ""),
                     error(text.radius));
}

}  // namespace

std::string summary_text(const std::vector<PointSummary>& summaries) {
  std::string out;
  for (const auto& [point, realisations, hard, means] : summaries) {
    out += fmt::format("{}{}, coupling {}, field {}, beta {}: {} realisations{}\n",
                       out.empty() ? "" : "\n", point.recipe.graph, point.recipe.coupling,
                       point.recipe.field, point.beta, realisations,
                       hard == 0 ? "" : fmt::format(", {} of them hard", hard));
    out += fmt::format("  {:28}{:>20}  {:14}{}\n", "", "mean", "statistical", "numerical");
    for (const DisorderMean& mean : means) out += line_of(mean);
  }
  return out;
}

std::string summary_json(const std::vector<PointSummary>& summaries, std::uint64_t seed,
                         const Report& report) {
  const auto number = [](double x) { return std::isfinite(x) ? fmt::format("{}", x) : "null"; };
  std::string rows;
  for (const auto& [point, realisations, hard, means] : summaries) {
    for (const DisorderMean& mean : means) {
      rows += fmt::format(
          R"({}  {{"graph": "{}", "coupling": "{}", "field": "{}", "beta": {}, "realisations": {}, "hard": {}, )"
          R"("observable": "{}", "mean": {}, "statistical_error": {}, "numerical_error": {}}})",
          rows.empty() ? "\n" : ",\n", point.recipe.graph, point.recipe.coupling,
          point.recipe.field, point.beta, realisations, hard, mean.observable, number(mean.mean),
          number(mean.statistical_error), number(up(mean.numerical_error)));
    }
  }
  return fmt::format("{{\"summary\": [{}\n], \"seed\": {}, {}}}\n", rows, seed,
                     json_report(report));
}

}  // namespace spinbound::cli
