// spinbound logz: bounds on ln Z.

#include <fmt/core.h>

#include <memory>
#include <numbers>

#include "base/numeric/decimal.hpp"
#include "job.hpp"

namespace spinbound::cli {
namespace {

std::string render_log_z(const LogZ& result, const Job& job) {
  const Style style = job.style();
  if (style == Style::pr) return fmt::format("PR\n{}\n", result.estimate / std::numbers::ln10);
  const double eps = job.options().eps.value_or(Options::kLogZEps);
  std::string bounds;
  if (style == Style::json) {
    append_json_bounds(bounds, result, eps);
    return fmt::format("{{\"log_z\": {{{}}}, {}}}\n", bounds, job.json_members(result));
  }
  if (style == Style::csv) {
    append_csv_bounds(bounds, result, eps);
    return fmt::format("quantity,{}\nlog_z,{}\n", kCsvBoundsHeader, bounds);
  }
  const Interval interval{result.lower, result.upper};
  return fmt::format("ln Z = {}\n{} {}, a half-width of {}\n",
                     format_estimate(result.estimate, interval, eps), lies_in(result),
                     format_range(interval, eps), format_radius(half_width(interval), eps));
}

ExitStatus run_logz(const Settings& settings) {
  Job job(settings, {Style::text, Style::csv, Style::json, Style::pr});
  const LogZ result = log_z(job.take_model(), job.options());
  job.write(render_log_z(result, job));
  return job.finish(result);
}

}  // namespace

Command logz_command() {
  const auto settings = std::make_shared<Settings>();
  return {"logz", "Bound ln Z, the logarithm of the partition function",
          with_shared_options(*settings,
                              with_confidence(*settings, {eps_option(*settings, Options::kLogZEps),
                                                          depth_option(*settings)})),
          [settings] { return run_logz(*settings); }};
}

}  // namespace spinbound::cli
