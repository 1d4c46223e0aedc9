// One table for a whole model: a row with no v is a field, and one with neither u nor v the offset.
#include <fmt/format.h>

#include "io/formats/writers.hpp"
#include "io/text/label_text.hpp"
#include "model/terms.hpp"

namespace spinbound {

void write_csv(const Model& model, const TextSink& write, const TextSink& /*notice*/) {
  const ModelData& data = data_of(model);
  require_finite_sums(data);
  std::string row;
  const auto write_row = [&](std::string_view u, std::string_view v, double value) {
    row.clear();
    append_csv_label(row, u);
    append_csv_label(row += ',', v);
    write(row += fmt::format(",{}\n", value));
  };
  write("u,v,J\n");
  Sum offset = data.offset;
  for (Spin v = 0; v < data.size(); ++v) {
    // An infinite field is a pin, so the finite one moves to the offset.
    offset.add(data.field[v] * data.pinned[v]);
    write_row(data.labels[v], "", data.pinned[v] != 0 ? data.pinned[v] * kInfinity : data.field[v]);
  }
  for (const Edge& edge : distinct_edges(data))
    write_row(data.labels[edge.u], data.labels[edge.v], edge.coupling);
  if (offset.value() != 0) write_row("", "", offset.value());
}

}  // namespace spinbound
