// Reads UTF-8 text one character at a time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace spinbound {

struct Character {
  std::uint32_t code = 0;  ///< The Unicode code point.
  std::size_t length = 0;  ///< In bytes; 0 if they are not UTF-8.
};

/// The UTF-8 character that starts `text`, which is not empty.
Character first_character(std::string_view text);

/// The length of the printable UTF-8 character that starts `text`, or 0 if there is none.
std::size_t printable_length(std::string_view text);

}  // namespace spinbound
