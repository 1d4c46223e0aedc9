// A message that advises an option spells it as its reader would have to write it.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "spinbound/io.hpp"

namespace spinbound {

/// --format, or `format`.
inline std::string option(OptionStyle style, std::string_view name) {
  return style == OptionStyle::flags ? fmt::format("--{}", name) : fmt::format("`{}`", name);
}

/// --format matrix, or format='matrix'.
inline std::string option(OptionStyle style, std::string_view name, std::string_view value) {
  return style == OptionStyle::flags ? fmt::format("--{} {}", name, value)
                                     : fmt::format("{}='{}'", name, value);
}

/// --seed 7, or seed=7.
inline std::string option(OptionStyle style, std::string_view name, std::uint64_t value) {
  return style == OptionStyle::flags ? fmt::format("--{} {}", name, value)
                                     : fmt::format("{}={}", name, value);
}

/// --binary, or binary=True.
inline std::string switched_on(OptionStyle style, std::string_view name) {
  return style == OptionStyle::flags ? fmt::format("--{}", name) : fmt::format("{}=True", name);
}

}  // namespace spinbound
