#include "io/formats/bare_graph.hpp"

#include <fmt/core.h>

#include "base/numeric/random.hpp"
#include "generate/distribution.hpp"
#include "io/formats/conventions.hpp"
#include "io/text/option_names.hpp"
#include "io/text/text_source.hpp"
#include "io/text/words.hpp"

namespace spinbound {
namespace {

Distribution law_of_option(OptionStyle style, std::string_view name, std::string_view text) {
  try {
    return Distribution::parse(text);
  } catch (const InputError& error) {
    throw FileError(fmt::format("{} {}: {}", option(style, name), shown(text), error.what()));
  }
}

std::uint64_t seed_of_draws(const ReadOptions& options, std::string_view file_name, bool random) {
  if (options.seed || !random) return options.seed.value_or(0);
  const std::uint64_t seed = seed_or_fresh({});
  options.on_notice(
      fmt::format("{}: using {}", file_name, option(options.option_style, "seed", seed)));
  return seed;
}

}  // namespace

void give_couplings(const ReadOptions& options, std::string_view file_name, ModelData& model) {
  const bool given = !options.coupling.empty();
  const Distribution coupling =
      law_of_option(options.option_style, "coupling", given ? options.coupling : "1");
  if (!given && !model.edges.empty()) {
    options.on_notice(fmt::format("{}: the edges have no weights, so every coupling is 1 (see {})",
                                  file_name, option(options.option_style, "coupling")));
  }
  draw_couplings(coupling, seed_of_draws(options, file_name, coupling.is_random()), model);
}

void give_fields(const ReadOptions& options, std::string_view file_name, ModelData& model) {
  if (options.field.empty()) return;
  const Distribution field = law_of_option(options.option_style, "field", options.field);
  const std::uint64_t seed = seed_of_draws(options, file_name, field.is_random());
  if (!options.binary) return draw_fields(field, seed, model);
  ModelData drawn;
  for (Spin v = 0; v < model.size(); ++v) drawn.spin(v);
  draw_fields(field, seed, drawn);
  for (Spin v = 0; v < model.size(); ++v) add_threshold(model, v, drawn.field[v]);
}

void refuse_given_couplings(const ReadOptions& options, std::string_view file_name) {
  if (options.coupling.empty()) return;
  throw FileError(fmt::format("{}: {} is for a graph without weights, but this file has its own",
                              file_name, option(options.option_style, "coupling")));
}

}  // namespace spinbound
