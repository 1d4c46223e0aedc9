#include "input.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "console.hpp"
#include "generate/distribution.hpp"
#include "numeric/random.hpp"
#include "spinbound/error.hpp"

namespace spinbound::cli {

std::uint64_t Seed::get() {
  if (!seed_) print_message(fmt::format("using --seed {}", seed_.emplace(seed_or_fresh({}))));
  return *seed_;
}

Model load_model(const Settings& settings, Seed& seed) {
  ReadOptions reading = settings.reading;
  if (!settings.quiet) reading.on_notice = print_message;
  for (const std::string& law : {reading.coupling, reading.field}) {
    if (!law.empty() && Distribution::parse(law).is_random()) reading.seed = seed.get();
  }
  Model model = read_model(settings.model, reading);
  try {
    for (const auto& [label, value] : settings.pins) model.pin(label, value);
  } catch (const InputError& error) {
    throw InputError(fmt::format("--pin: {}", error.what()));
  }
  return model;
}

void refuse_overwriting_input(const Settings& settings) {
  std::error_code ignored;
  for (const std::string& input :
       {settings.model, settings.reading.evidence, settings.reading.fields}) {
    if (std::filesystem::is_regular_file(input, ignored) &&
        std::filesystem::equivalent(input, settings.output, ignored)) {
      throw InputError(fmt::format("-o {} would overwrite the input", settings.output));
    }
  }
}

}  // namespace spinbound::cli
