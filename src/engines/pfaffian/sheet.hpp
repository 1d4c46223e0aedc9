// A patch under one twist: a Schur complement, and the Pfaffian of what was eliminated, each with a
// bound on its error. docs/soundness.md has the argument.
#pragma once

#include "engines/pfaffian/long_float.hpp"
#include "engines/pfaffian/patch.hpp"
#include "engines/pfaffian/skew_matrix.hpp"

namespace spinbound {

/// Whatever is joined to it, the Pfaffian is `factor` times that with `matrix` in its place.
struct Sheet {
  /// The dart of each node that is open. The others, kNoDart, come last and wait for a good pivot.
  /// There is an even number in all.
  std::vector<Dart> nodes;
  SkewMatrix matrix;
  double largest = 1;  ///< At least the size of any entry, and at least 1.
  Magnitude radius;    ///< The true matrix is within this, in the spectral norm.
  LongFloat factor{1};
  Magnitude factor_error;  ///< Of its logarithm.
  Precision precision;

  static Sheet failure() { return {.radius = {kInfinity}}; }
  [[nodiscard]] bool has_failed() const { return radius.log2 == kInfinity; }
};

Sheet sheet_of_city(const Face& city, Precision precision);

/// A part may be null.
Sheet join_sheets(std::array<const Sheet*, 2> parts, const Seam& seam, unsigned twist,
                  const Arithmetic& arithmetic);

/// With a bound on its error. No node may be open.
std::pair<LongFloat, Magnitude> pfaffian_of(const Sheet& sheet);

}  // namespace spinbound
