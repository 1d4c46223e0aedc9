// Models kept as tables: a CSV, TSV or whitespace list of edges, and a list of fields.
#pragma once

#include <cstdint>

#include "io/text/text_source.hpp"
#include "model/model_data.hpp"
#include "spinbound/io.hpp"

namespace spinbound {

/// What the weight w of an edge stands for.
enum class EdgeMeaning : std::uint8_t {
  unknown,   ///< Weights are refused, unless the header calls them J or coupling.
  coupling,  ///< w is J.
  energy,    ///< weight = exp(-beta * sum w s s)
  cut,       ///< weight = exp(beta * the sum of w over the edges whose ends differ)
};

/// Fills an empty model, and applies ReadOptions::coupling and ::field, but not ::fields.
void read_edge_list(TextSource& source, const ReadOptions& options, EdgeMeaning meaning,
                    ModelData& model);

/// Adds a table of labels and fields to a model that has been read from any format. A field is
/// always our h, whatever the signs of that format. New labels become new spins.
void read_fields(TextSource& source, const ReadOptions& options, ModelData& model);

}  // namespace spinbound
