// spinbound influence: how far some spins can move the distribution of others.

#include <fmt/core.h>

#include <memory>

#include "base/numeric/decimal.hpp"
#include "job.hpp"
#include "spin_lists.hpp"
#include "spinbound/error.hpp"
#include "spinbound/theory.hpp"

namespace spinbound::cli {
namespace {

struct InfluenceSettings : Settings {
  std::vector<std::string> from;
  std::vector<std::string> to;
};

std::string columns_of(const InfluenceBound& bound, Style style) {
  const auto number = [&](double x) {
    std::string text;
    append_upper_bound(text, x);
    return style == Style::text ? format_radius(x) : text;
  };
  const auto layout = style == Style::json  ? R"("upper": {}, "percolation": {}, "walk": {})"
                      : style == Style::csv ? "{},{},{}\n"
                                            : "{:12}{:16}{}\n";
  return fmt::format(fmt::runtime(layout), number(bound.upper), number(bound.percolation),
                     number(bound.walk));
}

std::string render_influence(const Influence& result, const Job& job) {
  const Style style = job.style();
  const bool csv = style == Style::csv;
  if (style == Style::json) {
    std::string curve;
    for (std::size_t i = 0; i < result.curve.size(); ++i) {
      curve += fmt::format(R"({}{{"distance": {}, {}}})", i == 0 ? "\n  " : ",\n  ", i + 1,
                           columns_of(result.curve[i], style));
    }
    return fmt::format("{{{}, \"curve\": [{}], {}}}\n", columns_of(result, style), curve,
                       job.json_members(result));
  }
  std::string out =
      csv ? "upper,percolation,walk\n" : "at most     by percolation  by the walk tree\n";
  if (result.curve.empty()) return out + columns_of(result, style);
  out.insert(0, csv ? "distance," : "distance  ");
  for (std::size_t i = 0; i < result.curve.size(); ++i) {
    out += fmt::format(fmt::runtime(csv ? "{},{}" : "{:<10}{}"), i + 1,
                       columns_of(result.curve[i], style));
  }
  return out;
}

ExitStatus run_influence(const InfluenceSettings& settings) {
  if (settings.to.empty()) throw InputError("--to is required: the spins that are acted on");
  Job job(settings, {Style::text, Style::csv, Style::json});
  const Influence result =
      influence(job.model(), job.options(), spins_in(settings.from, job.model(), "--from"),
                spins_in(settings.to, job.model(), "--to"));
  job.write(render_influence(result, job));
  return job.finish(result, "the bound is valid, but may be loose");
}

}  // namespace

Command influence_command() {
  const auto settings = std::make_shared<InfluenceSettings>();
  const Option from{"--from", "a,b",
                    "The spins that change (default: all at each distance in turn)",
                    [settings](const std::string& list) { settings->from.push_back(list); }};
  const Option to{"--to", "c,d", "The spins that are acted on",
                  [settings](const std::string& list) { settings->to.push_back(list); }};
  return {"influence", "Bound how far some spins can move the distribution of others",
          with_shared_options(*settings, {from, to}),
          [settings] { return run_influence(*settings); }};
}

}  // namespace spinbound::cli
