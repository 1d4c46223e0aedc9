// A graph's terms as 16-bit integers, so that one vector holds a spin's field in many replicas. A
// move depends only on the ratio of that field to the spin's temperature, so each row has a unit of
// its own, and terms of any sizes can stand in one graph.
#pragma once

#include <cstdint>

#include "engines/search/meter.hpp"

namespace spinbound {

struct QuantisedTerms {
  struct Row {
    std::int16_t field;  ///< The local field when every neighbour is -1.
    std::int16_t scale;  ///< The temperature_scale(), in sixteenths of the row's unit.
  };
  Buffer<Row> rows;           ///< For each spin.
  Buffer<std::int16_t> rise;  ///< For each arc, what its far end adds to the field by being +1.
};

/// Of no use if the meter has stopped.
QuantisedTerms quantise(const Graph& graph, Meter& meter);

}  // namespace spinbound
