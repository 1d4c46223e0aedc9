// A table of labels and fields, to go with a file that holds only the edges.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "io/formats/edge_list.hpp"
#include "io/tables/table_reader.hpp"
#include "io/text/words.hpp"

namespace spinbound {
namespace {

struct FieldColumns {
  std::vector<std::size_t> labels;
  std::vector<std::size_t> fields;
};

FieldColumns field_columns_of(const Cells& header) {
  FieldColumns columns;
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::string key = column_key(header[column]);
    if (is_among(key, "spin label node nodeid name id site vertex variable index i u v")) {
      columns.labels.push_back(column);
    } else if (is_among(key, "h hi hv field fields localfield externalfield value")) {
      columns.fields.push_back(column);
    }
  }
  return columns;
}

HeaderMatch match_field_header(const Cells& cells) {
  const FieldColumns columns = field_columns_of(cells);
  if (columns.fields.empty() || std::ranges::any_of(cells, is_numeric_cell)) {
    return HeaderMatch::none;
  }
  if (!columns.labels.empty()) return HeaderMatch::certain;
  return cells.size() == 2 && columns.fields.size() == 1 ? HeaderMatch::partial : HeaderMatch::none;
}

/// Exactly one column of each kind.
FieldColumns choose_field_columns(const TextSource& source, const TableReader& table) {
  const Cells& header = table.layout().header;
  if (header.empty()) return {{0}, {1}};
  FieldColumns columns = field_columns_of(header);
  if (columns.labels.empty()) columns.labels = {1 - columns.fields[0]};
  for (const auto& found : {columns.labels, columns.fields}) {
    if (found.size() == 1) continue;
    source.fail(table.layout().header_line,
                fmt::format("the columns {} and {} could mean the same; keep one",
                            shown(header[found[0]]), shown(header[found[1]])));
  }
  if (header.size() > 2) {
    table.notice(table.layout().header_line,
                 fmt::format("only the columns {} and {} are used",
                             shown(header[columns.labels[0]]), shown(header[columns.fields[0]])));
  }
  return columns;
}

}  // namespace

void read_fields(TextSource& source, const ReadOptions& options, ModelData& model) {
  TableReader table(source, options, match_field_header);
  const FieldColumns columns = choose_field_columns(source, table);
  const Spin old_size = model.size();
  std::vector<double> given;  // NaN until the spin has had a row.
  std::size_t repeat_line = 0;
  std::size_t new_spin_line = 0;

  table.for_each_row([&] {
    if (table.layout().header.empty() && given.empty() &&
        (table.width() != 2 || !is_numeric_cell(table.cell(1)))) {
      throw InputError("expected a label and a field, or a header that calls them spin and h");
    }
    const Spin v = model.spin(table.label(columns.labels[0]));
    const double h = table.number(columns.fields[0]);
    if (v == old_size && new_spin_line == 0) new_spin_line = table.line();
    given.resize(model.size(), std::numeric_limits<double>::quiet_NaN());
    if (std::isnan(given[v])) {
      given[v] = h;
      return model.add_field(v, h);
    }
    if (given[v] != h) {
      throw InputError(fmt::format("spin {} has the field {} here but {} above",
                                   shown(model.labels[v]), h, given[v]));
    }
    if (repeat_line == 0) repeat_line = table.line();
  });

  if (given.empty()) options.on_notice(source.name() + ": the table has no fields");
  if (repeat_line > 0) table.notice(repeat_line, "a field that is listed again counts once");
  if (new_spin_line > 0) {
    table.notice(new_spin_line,
                 fmt::format("labels that the model lacks, such as {}, become spins without edges "
                             "({} in all)",
                             shown(model.labels[old_size]), model.size() - old_size));
  }
  if (model.binary || has_ending(options.format, "energy")) {
    options.on_notice(source.name() +
                      ": these are fields on spins of -1 and +1, not energies: a positive one "
                      "favours +1");
  }
}

}  // namespace spinbound
