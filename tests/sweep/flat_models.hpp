// Two-dimensional test models, with their spins and lines in a random order.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "support/spec.hpp"

namespace spinbound::testing {

struct FlatShape {
  int width;
  int height;
  int neighbours = 4;  ///< 4, 6 or 8 within a sheet.
  int sheets = 1;
  int periodic = 0;  ///< The number of axes that wrap.
  double holes = 0;  ///< The share of spins that are pinned.
  double field_sd = 1;
  double coupling_sd = 0;  ///< If not 0, couplings are Gaussian; otherwise 4 / neighbours.
};

inline Spec flat_spec(const FlatShape& shape, Rng& rng) {
  Spec spec{.size = shape.width * shape.height * shape.sheets};
  std::vector<int> label(spec.size);
  std::iota(label.begin(), label.end(), 0);
  std::shuffle(label.begin(), label.end(), rng);
  std::normal_distribution<double> normal;
  std::vector<std::array<int, 3>> steps{{0, 0, 1}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {1, -1, 0}};
  steps.resize(1 + shape.neighbours / 2);
  for (int v = 0; v < spec.size; ++v) {
    spec.fields.push_back({label[v], shape.field_sd * normal(rng)});
    if (std::bernoulli_distribution(shape.holes)(rng)) spec.pins.push_back({label[v], 1});
    for (auto [x, y, z] : steps) {
      x += v % shape.width;
      y += v / shape.width % shape.height;
      z += v / (shape.width * shape.height);
      if (shape.periodic > 0) x %= shape.width;
      if (shape.periodic > 1) y = (y + shape.height) % shape.height;
      if (x == shape.width || y < 0 || y == shape.height || z == shape.sheets) continue;
      const double coupling =
          shape.coupling_sd > 0 ? shape.coupling_sd * normal(rng) : 4.0 / shape.neighbours;
      spec.couplings.push_back(
          {label[v], label[x + shape.width * (y + shape.height * z)], coupling});
    }
  }
  std::shuffle(spec.couplings.begin(), spec.couplings.end(), rng);
  return spec;
}

/// The two models side by side, with no edge between them.
inline Spec beside(Spec one, const Spec& other) {
  for (const auto [spin, value] : other.fields) one.fields.push_back({one.size + spin, value});
  for (const auto [u, v, value] : other.couplings) {
    one.couplings.push_back({one.size + u, one.size + v, value});
  }
  one.size += other.size;
  return one;
}

}  // namespace spinbound::testing
