// The words of a line, and what a label and a pin look like; numbers come with
// base/runtime/words.hpp. The functions throw InputError with the cause alone; the caller adds the
// place.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include "base/runtime/words.hpp"

namespace spinbound {

/// Whether `c` parts the words of a line.
inline bool is_blank(char c) { return c == ' ' || c == '\t'; }

/// Removes the next word from the front of `text` and returns it: empty at the end of a line.
inline std::string_view take_word(std::string_view& text) {
  std::size_t begin = 0;
  while (begin < text.size() && is_blank(text[begin])) ++begin;
  std::size_t end = begin;
  while (end < text.size() && !is_blank(text[end]) && text[end] != '\n') ++end;
  const std::string_view word(text.data() + begin, end - begin);
  text.remove_prefix(end);
  return word;
}

/// Removes the rest of the line from the front of `text`, up to its '\n'.
inline void skip_to_line_end(std::string_view& text) {
  text.remove_prefix(std::min(text.find('\n'), text.size()));
}

/// Whether a line with this first word is a comment in the formats that follow DIMACS.
inline bool is_c_comment(std::string_view first_word) {
  return first_word.starts_with('c') || first_word.starts_with('C');
}

/// What follows `key` in a comment such as " key : 2", " key=2" or " key 2", if that is one number.
std::optional<double> number_after(std::string_view key, std::string_view comment);

/// -1 or +1.
int parse_spin_value(std::string_view word);

/// Refuses a label that is not printable UTF-8, and so could not be written out again.
void check_label(std::string_view word);

/// Whether `path` has this ending, such as ".uai", in any case.
bool has_ending(std::string_view path, std::string_view ending);

}  // namespace spinbound
