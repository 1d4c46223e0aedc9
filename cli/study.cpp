// spinbound study: averages over many draws of the disorder.

#include <fmt/core.h>

#include <filesystem>
#include <memory>

#include "console.hpp"
#include "interrupt.hpp"
#include "io/text/output_file.hpp"
#include "launcher.hpp"
#include "numeric/decimal.hpp"
#include "render.hpp"
#include "runtime/run.hpp"
#include "runtime/words.hpp"
#include "settings.hpp"
#include "spinbound/error.hpp"
#include "study/summary.hpp"
#include "study/workers.hpp"

namespace spinbound::cli {
namespace {

struct StudySettings : Settings {
  StudyParameters parameters;
  std::uint64_t realisations = 100;
  std::string summary;
};

std::string summary_text(const std::vector<PointSummary>& summaries) {
  const auto error = [](double x) { return std::isfinite(x) ? "± " + format_radius(x) : "-"; };
  std::string out;
  for (const auto& [point, realisations, hard, means] : summaries) {
    out += fmt::format("{}{}, coupling {}, field {}, beta {}: {} realisations{}\n",
                       out.empty() ? "" : "\n", point.recipe.graph, point.recipe.coupling,
                       point.recipe.field, point.beta, realisations,
                       hard == 0 ? "" : fmt::format(", {} of them hard", hard));
    out += fmt::format("  {:28}{:>14}  {:14}{}\n", "", "mean", "statistical", "numerical");
    for (const DisorderMean& mean : means) {
      out += fmt::format("  {:28}{:>14.8g}  {:14}{}\n", mean.observable, mean.mean,
                         error(mean.statistical_error), error(mean.numerical_error));
    }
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

ExitStatus report_study(const StudySettings& settings, Ledger& ledger,
                        std::optional<OutputFile>& summary_file) {
  const std::vector<PointSummary> summaries = summarise(ledger.table(), ledger.rows_wanted());
  const std::string advice = study_advice(summaries, ledger.rows_wanted());
  if (summary_file) {
    summary_file->write(summary_csv(summaries));
    summary_file->commit();
  }
  const Report report{.reached = advice.empty(), .advice = advice, .method = "auto"};
  OutputFile out("-");
  out.write(settings.json
                ? summary_json(summaries, ledger.table().design().parameters().seed.value(), report)
                : summary_text(summaries));
  out.commit();
  if (!report.reached) print_message(advice);
  return report.reached ? kDone : kCutShort;
}

ExitStatus lead_study(const StudySettings& settings, Options limits, Ranks* ranks) {
  const std::string path = settings.output == "-" ? "" : settings.output;
  std::optional<OutputFile> summary_file;
  if (!settings.summary.empty()) {
    const auto resolved = [](const std::string& name) {
      return std::filesystem::weakly_canonical(std::filesystem::absolute(name));
    };
    if (!path.empty() && resolved(path) == resolved(settings.summary))
      throw InputError("--summary would overwrite the rows");
    summary_file.emplace(settings.summary);
  }
  StudyParameters parameters = settings.parameters;
  parameters.seed = settings.seed;
  parameters.eps = limits.eps.value_or(parameters.eps);
  Ledger ledger(path, parameters, settings.realisations);
  if (!settings.seed)
    print_message(
        fmt::format("using --seed {}", ledger.table().design().parameters().seed.value()));
  if (ledger.rows_done() > 0 && !settings.quiet) {
    print_message(fmt::format("{} has {} of the {} rows already", path, ledger.rows_done(),
                              ledger.rows_wanted()));
  }
  {
    const InterruptGuard interrupt;
    ProgressBar bar;
    limits.cancel = InterruptGuard::flag();
    if (!settings.quiet && on_terminal())
      limits.on_progress = [&](const Progress& now) { bar.draw(now); };
    if (ranks != nullptr) {
      coordinate(ledger, limits, *ranks);
    } else {
      work_on_threads(ledger, limits);
    }
    ledger.close();
  }
  return report_study(settings, ledger, summary_file);
}

ExitStatus run_study(const StudySettings& settings, char** argv, Ranks* ranks) {
  Options limits = Run(settings.solving).options();
  if (ranks == nullptr)
    return hand_over_to_mpi(argv) ? lead_study(settings, limits, nullptr) : kDone;

  limits.threads = std::max(limits.threads, 1);
  if (ranks->rank() != 0) {
    serve(limits, *ranks);
    return kDone;
  }
  const std::unique_ptr<Ranks, void (*)(Ranks*)> dismissal(ranks,
                                                           [](Ranks* all) { dismiss(*all); });
  return lead_study(settings, limits, ranks);
}

}  // namespace

Command study_command(char** argv, Ranks* ranks) {
  using Value = const std::string&;
  const auto settings = std::make_shared<StudySettings>();
  StudySettings& s = *settings;
  std::vector<Option> options = {
      {"--graph", "LIST", "Graphs, as for generate: square:32x32,64x64 (required)",
       [&s](Value text) { s.parameters.graph = text; }},
      {"--periodic", "", "Join the opposite faces of a lattice",
       [&s](Value /*text*/) { s.parameters.periodic = true; }},
      {"--coupling", "LIST", "Laws of the couplings (default 1)",
       [&s](Value text) { s.parameters.coupling = text; }},
      {"--field", "LIST", "Laws of the fields: gaussian:4,5,6 (default 0)",
       [&s](Value text) { s.parameters.field = text; }},
      {"--beta", "LIST", "Inverse temperatures (default 1)",
       [&s](Value text) { s.parameters.beta = text; }},
      {"--realisations,--realizations", "N", "For each point (default 100)",
       [&s](Value text) { s.realisations = parse_count(text); }},
      {"--samples", "N", "Exact samples of each realisation (default none)",
       [&s](Value text) { s.parameters.samples = parse_count(text); }},
      {"--summary", "FILE", "Also write the summary, as CSV",
       [&s](Value text) { s.summary = text; }},
      eps_option(s, Options::kLogZEps),
  };
  for (Option& option :
       shared_options_named(s, {"--seed", "--threads", "--time-limit", "--max-memory", "--json",
                                "-o,--output", "-q,--quiet"})) {
    if (option.name == "--time-limit") option.help = "For each row; 0 for none (default 60)";
    if (option.name == "-o,--output")
      option.help = "The CSV file of rows, which a later run takes up again";
    options.push_back(std::move(option));
  }
  return {"study", "Average over many draws of the disorder", std::move(options),
          [=] { return run_study(*settings, argv, ranks); }};
}

}  // namespace spinbound::cli
