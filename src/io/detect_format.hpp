// Finds a file's format from its first lines and its name. A mark that only one format has wins
// over the name. Where two readings would give different models, it asks and does not guess.
#pragma once

#include <string_view>

#include "io/text/text_source.hpp"

namespace spinbound {

/// A name for ReadOptions::format. It only peeks at `source`. Throws FileError if it cannot tell.
std::string_view detect_format(TextSource& source);

}  // namespace spinbound
