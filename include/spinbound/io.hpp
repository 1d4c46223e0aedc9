#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "spinbound/model.hpp"

namespace spinbound {

/// How a message names an option that it advises.
enum class OptionStyle {
  flags,      ///< As the command does: --format matrix.
  arguments,  ///< As Python does: format='matrix'.
};

struct ReadOptions {
  /// A name from docs/formats.md, such as "uai". If empty, it is found from the file's name or
  /// content.
  std::string format;
  /// The path of a UAI evidence file, whose observations become pins.
  std::string evidence;
  /// The path of a table of spins and their fields, which add to the model's.
  std::string fields;
  /// For a graph without weights: a number, or a distribution such as "gaussian:1".
  std::string coupling;
  /// The same, added to the field of every spin.
  std::string field;
  /// Seeds those distributions.
  std::optional<std::uint64_t> seed;
  /// Told how the file was read, one line at a time.
  std::function<void(std::string_view)> on_notice;
  /// 0 uses every core. The model does not depend on it.
  int threads = 0;
  /// The variables are 0 and 1: the numbers of an edge list or a matrix are weights of x_u x_v, and
  /// those of `fields` and `field` are thresholds.
  bool binary = false;
  /// What the diagonal of a matrix is, if it is not 0: "fields" or "ignore".
  std::string diagonal;
  /// Told where the model that was read is probably not the one that was meant, and what to call
  /// instead. If it is empty, `on_notice` is told.
  std::function<void(std::string_view)> on_warning;
  /// For errors, notices and warnings.
  OptionStyle option_style = OptionStyle::flags;
};

/// Reads a model from a file, or from standard input if `path` is "-". A file that cannot be used
/// throws InputError, with the message "file:line: cause".
Model read_model(const std::string& path, const ReadOptions& options = {});

}  // namespace spinbound
