// Which column of an edge list is which, from the names that people and their tools give them.
#pragma once

#include <optional>

#include "io/tables/table_layout.hpp"

namespace spinbound {

struct EdgeColumns {
  std::vector<std::size_t> ends;
  std::vector<std::size_t> weights;
  std::vector<std::size_t> others;  ///< Those that have a name.
  bool says_coupling = false;
  bool native = false;  ///< u, v and J, which also holds fields and the offset.
};

EdgeColumns edge_columns_of(const Cells& header);
HeaderMatch match_edge_header(const Cells& cells);

/// What networkx writes after an edge, such as {'weight': 2.0, 'colour': 'red'}.
struct EdgeAttributes {
  std::optional<double> weight;
  bool says_coupling = false;
  std::string other;  ///< The name of one of the other attributes.
};

/// `text` starts with '{'. Throws InputError with the cause alone.
EdgeAttributes parse_edge_attributes(std::string_view text);

}  // namespace spinbound
