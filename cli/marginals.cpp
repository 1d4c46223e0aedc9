// spinbound marginals: bounds on P(s = +1) for each spin.

#include <fmt/core.h>

#include <memory>

#include "job.hpp"
#include "numeric/decimal.hpp"
#include "spinbound/error.hpp"

namespace spinbound::cli {
namespace {

struct MarginalSettings : Settings {
  std::vector<std::string> spin_lists;
};

/// Each list is parted at its commas, unless it is itself a label.
MarginalQuery query_of(const std::vector<std::string>& lists, const Model& model) {
  if (lists.empty()) return {};
  std::vector<std::string> labels;
  for (const std::string& list : lists) {
    const bool whole = model.find(list).has_value();
    for (std::size_t begin = 0; begin <= list.size(); begin += labels.back().size() + 1) {
      labels.push_back(whole ? list : list.substr(begin, list.find(',', begin) - begin));
      if (!model.find(labels.back())) {
        throw InputError(fmt::format("--spins: the model has no spin '{}'", labels.back()));
      }
    }
  }
  MarginalQuery query;
  query.spins = std::move(labels);
  return query;
}

void write_marginals_text(Job& job, const Marginals& result) {
  constexpr std::size_t kMaxLabelColumns = 40;
  std::size_t columns = 4;
  for (const SpinMarginal& p : result.spins) {
    columns = std::max(columns, std::min(kMaxLabelColumns, job.model().label(p.spin).size()));
  }
  const auto row = [&](std::string_view spin, std::string_view value, std::string_view range) {
    return fmt::format("{:{}}  {:30}  {}\n", spin, columns, value, range);
  };
  job.write(row("spin", "P(+1)", "proved to lie in"));
  job.write_rows(result.spins.size(), [&](std::string& out, std::size_t i) {
    const SpinMarginal& p = result.spins[i];
    const Interval bounds{p.lower, p.upper};
    out += row(job.model().label(p.spin), format_certain_digits(bounds), format_range(bounds));
  });
}

void write_marginals_csv(Job& job, const Marginals& result) {
  job.write(fmt::format("spin,{}\n", kCsvBoundsHeader));
  job.write_rows(result.spins.size(), [&](std::string& out, std::size_t i) {
    append_csv_label(out, job.model().label(result.spins[i].spin));
    out += ',';
    append_csv_bounds(out, result.spins[i]);
    out += '\n';
  });
}

void write_marginals_json(Job& job, const Marginals& result) {
  job.write(R"({"marginals": [)");
  job.write_rows(result.spins.size(), [&](std::string& out, std::size_t i) {
    out += i == 0 ? "\n" : ",\n";
    out += R"(  {"spin": )";
    append_json_string(out, job.model().label(result.spins[i].spin));
    out += ", ";
    append_json_bounds(out, result.spins[i]);
    out += '}';
  });
  job.write(fmt::format("\n], {}}}\n", json_report(result)));
}

ExitStatus run_marginals(const MarginalSettings& settings) {
  Job job(settings);
  const Marginals result =
      marginals(job.model(), job.options(), query_of(settings.spin_lists, job.model()));
  if (job.style() == Style::text) write_marginals_text(job, result);
  if (job.style() == Style::csv) write_marginals_csv(job, result);
  if (job.style() == Style::json) write_marginals_json(job, result);
  return job.finish(result);
}

}  // namespace

Command marginals_command() {
  const auto settings = std::make_shared<MarginalSettings>();
  const Option spins{"--spins", "a,b", "Only these spins (default: all)",
                     [settings](const std::string& list) { settings->spin_lists.push_back(list); }};
  return {"marginals", "Bound the probability that each spin is +1",
          with_shared_options(*settings, {eps_option(*settings, Options::kMarginalEps), spins}),
          [settings] { return run_marginals(*settings); }};
}

}  // namespace spinbound::cli
