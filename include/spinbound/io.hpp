#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "spinbound/model.hpp"

namespace spinbound {

struct ReadOptions {
  /// "ising" or "uai". If empty, it is found from the file's name or content.
  std::string format;
  /// The path of a UAI evidence file, whose observations become pins.
  std::string evidence;
  /// Told of anything that is allowed but may not be what was meant, one line at a time.
  std::function<void(std::string_view)> on_notice;
  /// 0 uses every core. The model does not depend on it.
  int threads = 0;
};

/// Reads a model from a file, or from standard input if `path` is "-". A file that cannot be used
/// throws InputError, with the message "file:line: cause".
Model read_model(const std::string& path, const ReadOptions& options = {});

}  // namespace spinbound
