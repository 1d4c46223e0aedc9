// Graphs and distributions are both written as a name and arguments: "regular:1000:3".
#pragma once

#include <initializer_list>
#include <string_view>
#include <vector>

namespace spinbound {

/// The pieces of `text` between the separators: at least one, and any may be empty.
std::vector<std::string_view> split_at(std::string_view text, std::string_view separators);

struct RecipeWords {
  explicit RecipeWords(std::string_view text);

  /// Whether the name is one of these, in any case.
  [[nodiscard]] bool is(std::initializer_list<std::string_view> names) const;

  /// Throws InputError, showing `usage`, unless the number of arguments is in this range.
  void expect(std::size_t least, std::size_t most, std::string_view usage) const;

  std::string_view name;
  std::vector<std::string_view> arguments;
};

}  // namespace spinbound
