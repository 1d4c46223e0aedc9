// spinbound ground-state: the state of greatest weight.

#include <fmt/core.h>

#include <memory>

#include "base/numeric/decimal.hpp"
#include "competition.hpp"
#include "job.hpp"

namespace spinbound::cli {
namespace {

void write_state_json(Job& job, const GroundState& result) {
  job.write(R"({"state": {)");
  job.write_rows(result.state.size(), [&](std::string& out, std::size_t i) {
    if (i > 0) out += ", ";
    append_json_string(out, job.model().label(i));
    out += ": " + std::to_string(result.state[i]);
  });
  std::string out = R"(}, "log_weight": )";
  append_shortest(out, result.log_weight);
  append_upper_bound(out += R"(, "upper": )", result.upper);
  append_upper_bound(out += R"(, "gap": )", gap_above(result.log_weight, result.upper));
  job.write(
      fmt::format("{}, \"optimal\": {}, {}}}\n", out, result.optimal, job.json_members(result)));
}

void write_state_table(Job& job, const GroundState& result) {
  const bool csv = job.style() == Style::csv;
  const std::string verdict = result.optimal
                                  ? "optimal"
                                  : "no state is better by more than " +
                                        format_radius(gap_above(result.log_weight, result.upper));
  job.write(csv ? "spin,value\n"
                : fmt::format("log weight = {} ({})\n", result.log_weight, verdict));
  job.write_rows(result.state.size(), [&](std::string& out, std::size_t i) {
    if (csv) {
      append_csv_label(out, job.model().label(i));
      out += fmt::format(",{}\n", result.state[i]);
    } else {
      out += fmt::format("{:2}  {}\n", result.state[i], for_terminal(job.model().label(i)));
    }
  });
}

ExitStatus run_ground_state(const Settings& settings) {
  Job job(settings, {Style::text, Style::csv, Style::json, Style::mpe});
  const GroundState result = ground_state(job.model(), job.options());
  if (job.style() == Style::text || job.style() == Style::csv) write_state_table(job, result);
  if (job.style() == Style::json) write_state_json(job, result);
  if (job.style() == Style::mpe) write_mpe(job, result);
  return job.finish(result, "this is the best state found, but it is not proved optimal");
}

}  // namespace

Command ground_state_command() {
  const auto settings = std::make_shared<Settings>();
  return {"ground-state", "Find the state of greatest weight", with_shared_options(*settings, {}),
          [settings] { return run_ground_state(*settings); }};
}

}  // namespace spinbound::cli
