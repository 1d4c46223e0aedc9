// Files for tests: scratch ones, and other people's models in the folder SPINBOUND_DATA.
#pragma once

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "spinbound/error.hpp"
#include "spinbound/io.hpp"

namespace spinbound {

inline std::string contents_of(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

/// A new folder, which is removed with all that it holds.
class ScratchFolder {
 public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "spinbound-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  [[nodiscard]] std::string path(const std::string& name = "") const { return path_ + "/" + name; }

  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view text) {
    std::ofstream(path(name), std::ios::binary) << text;
    return path(name);
  }

  [[nodiscard]] auto file_count() const {
    return std::distance(std::filesystem::directory_iterator(path_), {});
  }

 private:
  std::string path_;
};

/// Reads `text` as a file called "m", with `evidence`, if any, in one called "e".
inline Model read_text(std::string_view text, std::string_view evidence = "",
                       ReadOptions options = {}) {
  ScratchFolder folder;
  if (!evidence.empty()) options.evidence = folder.write("e", evidence);
  return read_model(folder.write("m", text), options);
}

/// The message with which read_text() refuses, without the folder.
inline std::string refusal_of(std::string_view text, std::string_view evidence = "",
                              const ReadOptions& options = {}) {
  try {
    read_text(text, evidence, options);
  } catch (const InputError& error) {
    const std::string message = error.what();
    return message.substr(message.rfind('/', message.find(':')) + 1);
  }
  return "accepted";
}

}  // namespace spinbound
