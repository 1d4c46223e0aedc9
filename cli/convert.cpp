// spinbound convert: the same model in another format.

#include <memory>

#include "base/runtime/run.hpp"
#include "job.hpp"
#include "model/terms.hpp"
#include "spinbound/write.hpp"

namespace spinbound::cli {
namespace {

struct ConvertSettings : Settings {
  WriteOptions writing;
};

ExitStatus run_convert(const ConvertSettings& settings) {
  const double beta = Run(settings.solving).options().beta;
  refuse_overwriting_input(settings);
  Seed seed(settings);
  Model model = load_model(settings, seed);
  if (beta != 1) model = scaled_by(model, beta);
  WriteOptions writing = settings.writing;
  if (!settings.quiet) writing.on_notice = print_message;
  // Ctrl-C waits for the file, rather than leave half of a temporary one behind.
  std::optional<InterruptGuard> guard;
  if (settings.output != "-") guard.emplace();
  write_model(model, settings.output, writing);
  return kDone;
}

}  // namespace

Command convert_command() {
  const auto settings = std::make_shared<ConvertSettings>();
  const Option to{"--to", "ising|uai|bqm|csv",
                  "The format to write (default: from the ending of -o)",
                  [settings](const std::string& text) { settings->writing.format = text; }};
  std::vector<Option> options =
      shared_options_named(*settings, {"MODEL", "--beta", "--pin", "--evidence", "--fields",
                                       "--binary", "--diagonal", "--coupling", "--field", "--seed",
                                       "--format", "--threads", "-o,--output", "-q,--quiet"});
  options.push_back(to);
  return {"convert", "Write a model in another format", std::move(options),
          [settings] { return run_convert(*settings); }};
}

}  // namespace spinbound::cli
