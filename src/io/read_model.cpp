#include "io/read_model.hpp"

#include <fmt/core.h>

#include "generate/distribution.hpp"
#include "io/detect_format.hpp"
#include "io/formats/bare_graph.hpp"
#include "io/formats/readers.hpp"
#include "io/text/words.hpp"
#include "numeric/random.hpp"
#include "runtime/parallel.hpp"

namespace spinbound {
namespace {

using FormatReader = void (*)(TextSource&, const ReadOptions&, ModelData&);

template <auto read, auto choice>
void read_with(TextSource& source, const ReadOptions& options, ModelData& model) {
  read(source, options, choice, model);
}

struct Format {
  std::string_view name;
  std::string_view convention;  ///< For the summary; empty for none.
  FormatReader read;
  /// For a format that may hold a graph alone, and does not say what its numbers mean: the reader
  /// to use when the user has not said either.
  FormatReader read_unstated = nullptr;
};

constexpr std::string_view kAsCouplings = "weight = exp(beta * sum J s s)";
constexpr std::string_view kAsEnergy = "weight = exp(-beta * energy)";
constexpr std::string_view kAsCut = "weight = exp(beta * cut)";
constexpr std::string_view kAsTables = "weight = the product of the tables, state 0 is spin -1";

constexpr Format kFormats[] = {
    {"ising", "", read_ising},
    {"uai", kAsTables, read_uai},
    {"fg", kAsTables, read_libdai},
    {"bqm", kAsEnergy, read_bqm_json},
    {"coo", kAsEnergy, read_with<read_coo, Vartype::unknown>},
    {"coo-spin", kAsEnergy, read_with<read_coo, Vartype::spin>},
    {"coo-binary", kAsEnergy, read_with<read_coo, Vartype::binary>},
    {"qubo", kAsEnergy, read_qubo},
    {"maxcut", kAsCut, read_maxcut},
    {"edges", kAsCouplings, read_with<read_edge_list, EdgeMeaning::coupling>,
     read_with<read_edge_list, EdgeMeaning::unknown>},
    {"edges-energy", kAsEnergy, read_with<read_edge_list, EdgeMeaning::energy>},
    {"edges-cut", kAsCut, read_with<read_edge_list, EdgeMeaning::cut>},
    {"mtx", kAsCouplings, read_with<read_matrix_market, EdgeMeaning::coupling>,
     read_with<read_matrix_market, EdgeMeaning::unknown>},
    {"mtx-energy", kAsEnergy, read_with<read_matrix_market, EdgeMeaning::energy>},
    {"mtx-cut", kAsCut, read_with<read_matrix_market, EdgeMeaning::cut>},
};

constexpr std::pair<std::string_view, std::string_view> kFormatAliases[] = {
    {"json", "bqm"},  {"gset", "maxcut"}, {"rudy", "maxcut"},
    {"csv", "edges"}, {"tsv", "edges"},   {"edgelist", "edges"},
};

const Format& format_named(std::string_view name) {
  for (const auto& [alias, meant] : kFormatAliases) {
    if (equal_ignoring_case(name, alias)) name = meant;
  }
  for (const Format& format : kFormats) {
    if (equal_ignoring_case(name, format.name)) return format;
  }
  throw InputError(
      fmt::format("the format must be one of {}; not {}", format_names(), shown(name)));
}

const Format& read_in_format(TextSource& source, ReadOptions options, ModelData& model) {
  const bool stated = !options.format.empty();
  const Format& format = format_named(stated ? options.format : detect_format(source));
  const bool may_be_bare = format.read_unstated != nullptr;
  if (!may_be_bare) refuse_given_couplings(options, source.name());
  options.field.clear();  // It waits for the spins that a table of fields may add.
  (may_be_bare && !stated ? format.read_unstated : format.read)(source, options, model);
  return format;
}

/// Picks one seed for the couplings and the fields, so that it can repeat the run.
void settle_reading_seed(const TextSource& source, ReadOptions& options) {
  if (options.seed || options.coupling.empty() || options.field.empty()) return;
  if (!Distribution::parse(options.coupling).is_random()) return;
  options.seed = seed_or_fresh({});
  options.on_notice(fmt::format("{}: using --seed {}", source.name(), *options.seed));
}

std::string reading_summary(const TextSource& source, const Format& format,
                            const ModelData& model) {
  const auto counted = [](std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  return fmt::format("{}: read as {}, {}: {}, {}", source.name(), format.name, format.convention,
                     counted(model.size(), model.binary ? "0/1 variable" : "spin"),
                     counted(model.edges.size(), "coupling"));
}

}  // namespace

std::string format_names() {
  std::string names;
  for (const Format& format : kFormats) names += fmt::format(", {}", format.name);
  return names.substr(2);
}

Model read_model(const std::string& path, const ReadOptions& options) {
  if (path == "-" && options.evidence == "-") {
    throw InputError("the model and the evidence cannot both come from standard input");
  }
  if (options.fields == "-" && (path == "-" || options.evidence == "-")) {
    throw InputError("the fields and another file cannot both come from standard input");
  }
  ReadOptions settled = options;
  const int cores = available_threads();
  settled.threads = options.threads > 0 ? std::min(options.threads, cores) : cores;
  if (!settled.on_notice) settled.on_notice = [](std::string_view /*notice*/) {};

  Model model;
  ModelData& data = data_of(model);
  TextSource source(path);
  settle_reading_seed(source, settled);
  const Format& format = read_in_format(source, settled, data);
  source.report_notices(settled.on_notice, /*format_marks_its_end=*/format.name == "bqm");
  if (!options.fields.empty()) {
    TextSource table(options.fields);
    read_fields(table, settled, data);
  }
  give_fields(settled, source.name(), data);
  if (!format.convention.empty()) settled.on_notice(reading_summary(source, format, data));
  if (model.size() == 0) settled.on_notice(source.name() + ": the model has no spins");
  if (!options.evidence.empty()) {
    TextSource evidence(options.evidence);
    read_uai_evidence(evidence, settled, data);
  }
  return model;
}

}  // namespace spinbound
