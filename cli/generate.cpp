// spinbound generate: a lattice or a random graph, with its couplings and fields, as an .ising
// file.

#include <fmt/core.h>

#include <memory>

#include "base/numeric/random.hpp"
#include "console.hpp"
#include "generate/ensemble.hpp"
#include "interrupt.hpp"
#include "io/formats/write_ising.hpp"
#include "io/text/output_file.hpp"
#include "io/text/words.hpp"
#include "settings.hpp"
#include "spinbound/error.hpp"

namespace spinbound::cli {
namespace {

struct GenerateSettings {
  Recipe recipe;
  std::optional<std::uint64_t> seed;
  std::string output = "-";
  bool quiet = false;
};

/// Refuses a name under which the file would later be read as something else.
std::string parse_ising_path(const std::string& path) {
  if (path.empty()) throw InputError("the path is empty");
  for (const char* ending : {".uai", ".json", ".csv", ".npy", ".gz"}) {
    if (!has_ending(path, ending)) continue;
    throw InputError(fmt::format("this command writes .ising, not {}", ending));
  }
  return path;
}

/// The words of a valid recipe need no quoting in a shell.
std::string comment_with_command(const Recipe& recipe, bool with_seed) {
  return fmt::format("# spinbound generate --graph {}{} --coupling {} --field {}{}\n", recipe.graph,
                     recipe.periodic ? " --periodic" : "", recipe.coupling, recipe.field,
                     with_seed ? fmt::format(" --seed {}", recipe.seed) : "");
}

ExitStatus run_generate(const GenerateSettings& settings) {
  Recipe recipe = settings.recipe;
  if (recipe.graph.empty()) throw InputError("--graph is required, such as --graph square:100x100");
  const Ensemble ensemble(recipe);
  OutputFile output(settings.output);
  if (ensemble.is_random()) {
    recipe.seed = seed_or_fresh(settings.seed);
    // Even when quiet, as with every seed that is picked.
    if (!settings.seed) print_message(fmt::format("using --seed {}", recipe.seed));
  }
  const Model model = ensemble.draw(recipe.seed);

  const InterruptGuard interrupt;  // So that Ctrl-C leaves no temporary file behind.
  output.write(comment_with_command(recipe, ensemble.is_random()));
  write_ising(model, [&](std::string_view text) {
    if (*InterruptGuard::flag())
      throw std::runtime_error("interrupted before the model was written");
    output.write(text);
  });
  output.commit();
  if (!settings.quiet && on_terminal()) {
    const std::size_t edges = data_of(model).edges.size();
    print_message(fmt::format("{} spin{}, {} edge{}", model.size(), model.size() == 1 ? "" : "s",
                              edges, edges == 1 ? "" : "s"));
  }
  return kDone;
}

}  // namespace

Command generate_command() {
  using Value = const std::string&;
  const auto settings = std::make_shared<GenerateSettings>();
  GenerateSettings& s = *settings;
  std::vector<Option> options = {
      {"--graph", "GRAPH",
       "chain:N, square:WxH, cubic:L, lattice:AxBxC..., tree:BRANCHING:DEPTH, or at random "
       "tree:N, regular:N:D, gnp:N:D (required)",
       [&s](Value text) { s.recipe.graph = text; }},
      {"--periodic", "", "Join the opposite faces of a lattice",
       [&s](Value /*text*/) { s.recipe.periodic = true; }},
      {"--coupling", "LAW",
       "A number, gaussian:SD[:mean=M], uniform:H[:mean=M], bimodal:H[:P] or three-valued:H[:P0] "
       "(default 1)",
       [&s](Value text) { s.recipe.coupling = text; }},
      {"--field", "LAW", "As for --coupling (default 0)",
       [&s](Value text) { s.recipe.field = text; }},
      seed_option(s.seed),
      {"-o,--output", "FILE", "Write to a file",
       [&s](Value text) { s.output = parse_ising_path(text); }},
      {"-q,--quiet", "", "Print no summary", [&s](Value /*text*/) { s.quiet = true; }},
  };
  return {"generate", "Write a lattice or a random graph, with couplings and fields",
          std::move(options), [settings] { return run_generate(*settings); }};
}

}  // namespace spinbound::cli
