#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "spinbound/model.hpp"

namespace spinbound {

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
  /// Told how the file was read, and of anything that is allowed but may not be what was meant,
  /// one line at a time.
  std::function<void(std::string_view)> on_notice;
  /// 0 uses every core. The model does not depend on it.
  int threads = 0;
};

/// Reads a model from a file, or from standard input if `path` is "-". A file that cannot be used
/// throws InputError, with the message "file:line: cause".
Model read_model(const std::string& path, const ReadOptions& options = {});

}  // namespace spinbound
