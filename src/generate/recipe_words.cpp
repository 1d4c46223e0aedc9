#include "generate/recipe_words.hpp"

#include <algorithm>
#include <string>

#include "base/runtime/words.hpp"
#include "spinbound/error.hpp"

namespace spinbound {

std::vector<std::string_view> split_at(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  while (true) {
    const std::size_t end = text.find_first_of(separators);
    pieces.push_back(text.substr(0, end));
    if (end == std::string_view::npos) return pieces;
    text.remove_prefix(end + 1);
  }
}

RecipeWords::RecipeWords(std::string_view text) : arguments(split_at(text, ":")) {
  name = arguments.front();
  arguments.erase(arguments.begin());
}

bool RecipeWords::is(std::initializer_list<std::string_view> names) const {
  return std::ranges::any_of(names, [&](auto other) { return equal_ignoring_case(name, other); });
}

void RecipeWords::expect(std::size_t least, std::size_t most, std::string_view usage) const {
  if (arguments.size() >= least && arguments.size() <= most) return;
  throw InputError("expected " + std::string(usage));
}

}  // namespace spinbound
