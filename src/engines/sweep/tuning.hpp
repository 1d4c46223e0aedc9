// The settings of the sweep.
#pragma once

#include <array>

namespace spinbound {

/// How hard the sweep's plain passes compress.
struct PlainLevel {
  double tolerance;
  long bond;
};

struct SweepTuning {
  /// Of the plain passes, from the coarsest.
  std::array<PlainLevel, 5> levels{{{1e-4, 6}, {1e-6, 10}, {1e-8, 16}, {1e-9, 32}, {1e-10, 64}}};
  double agreement = 0.1;         ///< They are settled once all layers give ln Z within this.
  double round_per_site = 2.6e4;  ///< The forecast work of their first round, on a square lattice.

  double most_leverage = 27;  ///< Above the exponential of this, rounding alone swamps an envelope.
  long max_bond = 400;        ///< Of an envelope or a certificate.
  double finest_tolerance = 1e-13;   ///< Of a compression. A finer one would keep rounding noise.
  double coarsest_tolerance = 1e-3;  ///< Of a compression.
  double refit_above = 0.5;  ///< A gauge is fitted anew if ln of the envelope has grown by this.
  double runaway = 100;      ///< An envelope with this excess is given up.
  /// With fewer layers, two envelopes do not repay the steps that their meeting adds.
  unsigned halfway_layers = 32;
  long large_position = 40;  ///< With this many channels, blocks go to different threads.
};

}  // namespace spinbound
