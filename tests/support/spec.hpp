// Test models as plain lists of terms. They share no data structure with the library.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "spinbound/model.hpp"

namespace spinbound::testing {

using Rng = std::mt19937_64;

/// `count` times SPINBOUND_TEST_EFFORT, which is 1 unless set.
int scaled(int count);

struct Spec {
  struct Field {
    int spin;
    double value;
  };
  struct Coupling {
    int u;
    int v;
    double value;
  };

  int size = 0;  ///< The labels are "0", "1", ...
  std::vector<Field> fields;
  std::vector<Coupling> couplings;
  std::vector<Field> pins;
  double offset = 0;
  double beta = 1;

  [[nodiscard]] Model model() const;
  /// As an .ising file, for the message of a failure.
  [[nodiscard]] std::string text() const;
};

enum class Sizes {
  kModerate,  ///< Terms near 1.
  kLarge,     ///< Up to some hundreds, where weights underflow.
  kExtreme,   ///< From 1e-300 to 1e300, mixed.
};

/// Any graph, with repeated terms, pins, an offset and beta now and then.
Spec random_spec(Rng& rng, int max_spins, Sizes sizes);

/// For TransferMatrix, so not of Sizes::kExtreme: couplings join spins at most 6 apart, but for
/// those of a hub or that close a ring. Mostly within some hundreds of `min_spins`.
Spec random_banded_spec(Rng& rng, int min_spins, int max_spins, Sizes sizes);

/// An open or periodic square lattice with Gaussian fields. `glass` gives J random signs.
struct Lattice {
  int width;
  int height;
  double field_sd;
  double coupling = 1;
  bool glass = false;
  bool periodic = false;
};
Spec lattice_spec(const Lattice& lattice, std::uint64_t seed = 1);

}  // namespace spinbound::testing
