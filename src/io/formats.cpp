#include "io/formats.hpp"

#include <fmt/core.h>

#include "io/words.hpp"
#include "runtime/parallel.hpp"

namespace spinbound {
namespace {

struct Format {
  std::string_view name;
  std::string_view ending;
  bool (*looks_like)(std::string_view first_word);
  void (*read)(TextSource&, const ReadOptions&, ModelData&);
};

constexpr Format kFormats[] = {
    {"ising", ".ising", looks_like_ising, read_ising},
    {"uai", ".uai", looks_like_uai, read_uai},
};

const Format& format_named(std::string_view name) {
  for (const Format& format : kFormats) {
    if (equal_ignoring_case(name, format.name)) return format;
  }
  throw InputError(fmt::format("the format must be {}, not {}", format_names(), shown(name)));
}

const Format& detect_format(TextSource& source) {
  for (const Format& format : kFormats) {
    if (has_ending(source.name(), format.ending)) return format;
  }
  std::string_view word;
  std::size_t line = 0;
  for (std::string_view text = source.peek().text(); word.empty() && !text.empty(); ++line) {
    word = take_word(text);
    if (word.starts_with('#')) word = {};
    skip_to_line_end(text);
    text.remove_prefix(1);
  }
  for (const Format& format : kFormats) {
    if (format.looks_like(word)) return format;
  }
  source.fail(line, fmt::format("no known format starts with {}; the formats are {} (see --format)",
                                shown(word), format_names()));
}

}  // namespace

std::string format_names() {
  std::string names;
  for (const Format& format : kFormats) names += fmt::format("|{}", format.name);
  return names.substr(1);
}

Model read_model(const std::string& path, const ReadOptions& options) {
  if (path == "-" && options.evidence == "-") {
    throw InputError("the model and the evidence cannot both come from standard input");
  }
  ReadOptions settled = options;
  const int cores = available_threads();
  settled.threads = options.threads > 0 ? std::min(options.threads, cores) : cores;
  if (!settled.on_notice) settled.on_notice = [](std::string_view /*notice*/) {};

  Model model;
  TextSource source(path);
  const Format& format =
      options.format.empty() ? detect_format(source) : format_named(options.format);
  format.read(source, settled, data_of(model));
  if (model.size() == 0) settled.on_notice(source.name() + ": the model has no spins");
  if (!options.evidence.empty()) {
    TextSource evidence(options.evidence);
    read_uai_evidence(evidence, settled, data_of(model));
  }
  return model;
}

}  // namespace spinbound
