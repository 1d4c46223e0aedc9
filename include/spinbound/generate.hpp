#pragma once

#include <cstdint>
#include <string>

#include "spinbound/model.hpp"

namespace spinbound {

/// A model in the words of `spinbound generate`. docs/generate.md lists them all.
struct Recipe {
  /// Such as "square:100x100", "cubic:16", "tree:2:10", "regular:1000:3" or "gnp:1000:2.5".
  std::string graph;
  /// A number, or such as "gaussian:5", "bimodal:1", "uniform:2" or "three-valued:4".
  std::string coupling = "1";
  /// In the same words as `coupling`.
  std::string field = "0";
  /// Joins the opposite faces of a lattice.
  bool periodic = false;
  std::uint64_t seed = 0;
};

/// The model, with spins labelled 0, 1, 2, ... It is the same to the last bit with any compiler,
/// standard library and maths library. A recipe that cannot be used throws InputError.
Model generate(const Recipe& recipe);

}  // namespace spinbound
