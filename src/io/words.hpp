// What a number and a label look like, in every format and on the command line. The functions
// throw InputError with the cause alone; the caller adds the place.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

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

/// The nearest double, which may be 0. "inf" and "nan" are read as such, but a finite number
/// beyond the largest double is refused. A Unicode minus sign or an en dash stands for '-'.
double parse_number(std::string_view word);

/// Whether `word` has the form that parse_number() reads.
bool spells_number(std::string_view word);

/// A whole number that is not negative.
std::uint64_t parse_count(std::string_view word);

/// Bytes, or a number with K, M, G or T, for powers of 1024. "2GB" and "2GiB" are also 2G.
std::size_t parse_size(std::string_view text);

/// -1 or +1.
int parse_spin_value(std::string_view word);

/// Refuses a label that is not printable UTF-8, and so could not be written out again.
void check_label(std::string_view word);

bool equal_ignoring_case(std::string_view a, std::string_view b);

/// Whether `path` has this ending, such as ".uai", in any case.
bool has_ending(std::string_view path, std::string_view ending);

/// A word from a file as a message shows it: quoted, shortened, and with stray bytes spelled out.
std::string shown(std::string_view word);

}  // namespace spinbound
