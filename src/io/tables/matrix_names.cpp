#include "io/tables/matrix_names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <numeric>

#include "base/runtime/words.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

std::map<std::string_view, std::uint32_t> index_names(const Cells& names) {
  std::map<std::string_view, std::uint32_t> index;
  for (const std::string& name : names) {
    if (!index.emplace(name, index.size()).second) {
      throw InputError(fmt::format("the name {} is given twice", shown(name)));
    }
  }
  return index;
}

/// R's data frames make a column's name an identifier: "sad mood" becomes sad.mood, and 7 is X7.
bool is_identifier_for(std::string_view column, std::string_view row) {
  if (column.size() == row.size() + 1 && column.starts_with('X')) column.remove_prefix(1);
  return std::ranges::equal(column, row, [](char c, char r) {
    return c == r || (c == '.' && std::isalnum(static_cast<unsigned char>(r)) == 0);
  });
}

}  // namespace

bool are_default_names(const Cells& names) {
  const auto number = [&](std::size_t i) {
    const bool lettered = names[i].starts_with('V') || names[i].starts_with('X');
    return whole_value(std::string_view(names[i]).substr(lettered ? 1 : 0)).value_or(-1);
  };
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (number(0) < 0 || number(0) > 1 || number(i) != number(0) + std::int64_t(i)) return false;
  }
  return true;
}

MatrixNames match_matrix_names(const Cells& rows, const Cells& columns, std::size_t size) {
  const auto row_named = index_names(rows);
  index_names(columns);
  MatrixNames matched{rows.empty() ? columns : rows, std::vector<std::uint32_t>(size)};
  std::iota(matched.row_of_column.begin(), matched.row_of_column.end(), 0);
  while (matched.names.size() < size) matched.names.push_back(std::to_string(matched.names.size()));
  if (rows.empty() || columns.empty()) return matched;

  const auto names_a_row = [&](const std::string& name) { return row_named.contains(name); };
  if (std::ranges::all_of(columns, names_a_row)) {
    for (std::size_t j = 0; j < size; ++j) matched.row_of_column[j] = row_named.at(columns[j]);
  } else if (are_default_names(columns) || std::ranges::equal(columns, rows, is_identifier_for)) {
    return matched;
  } else if (are_default_names(rows)) {
    matched.names = columns;
  } else {
    throw InputError(
        fmt::format("the column {} has no row of that name; a matrix of couplings "
                    "has the same names both ways",
                    shown(*std::ranges::find_if_not(columns, names_a_row))));
  }
  return matched;
}

}  // namespace spinbound
