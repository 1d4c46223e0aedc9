#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "spinbound/model.hpp"

namespace spinbound {

struct WriteOptions {
  /// "ising", "uai", "bqm" or "csv". If empty, the path's ending decides.
  std::string format;
  /// Told of anything that the format cannot keep, one line at a time.
  std::function<void(std::string_view)> on_notice;
};

/// Writes a model with the same ln Z, whole or not at all; "-" is standard output. Throws
/// InputError if the format cannot hold the model, and std::system_error if the file cannot be
/// written.
void write_model(const Model& model, const std::string& path, const WriteOptions& options = {});

}  // namespace spinbound
