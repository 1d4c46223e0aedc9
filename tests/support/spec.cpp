#include "support/spec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <utility>

namespace spinbound::testing {
namespace {

double uniform(Rng& rng, double lo, double hi) {
  return std::uniform_real_distribution(lo, hi)(rng);
}

bool chance(Rng& rng, double probability) { return uniform(rng, 0, 1) < probability; }

double random_term(Rng& rng, double scale, Sizes sizes) {
  if (chance(rng, 0.05)) return 0;
  const double sign = chance(rng, 0.5) ? 1 : -1;
  if (sizes == Sizes::kLarge && chance(rng, 0.4)) return sign * std::pow(10, uniform(rng, 1, 3));
  if (sizes == Sizes::kExtreme && chance(rng, 0.4)) {
    // Equal sizes matter, because they cancel.
    constexpr std::array kSpecial{1e-300, 1e-17, 40.0, 355.0, 710.0, 1e16, 1e20, 1e300};
    if (chance(rng, 0.5)) return sign * kSpecial[rng() % kSpecial.size()];
    return sign * std::pow(10, uniform(rng, -300, 300));
  }
  return sign * uniform(rng, 0, scale);
}

int between(Rng& rng, int least, int most) {
  return least + static_cast<int>(rng() % (most - least + 1));
}

/// The pairs that random_banded_spec() couples, each once or so.
std::vector<std::pair<int, int>> banded_pairs(Rng& rng, int size) {
  // Each hub, and each step of the band, doubles the cost of the transfer matrix.
  const int bits = size > 1000 ? 4 : 6;
  const int hubs = chance(rng, 0.2) ? between(rng, 1, 2) : 0;
  const bool ring = size > 2 && chance(rng, 0.2);
  const int band = between(rng, 1, bits - hubs - (ring ? 1 : 0));
  const double density = chance(rng, 0.3) ? 1 : uniform(rng, 0.3, 1);

  std::vector<std::pair<int, int>> pairs;
  for (int v = 0; v < size; ++v) {
    for (int u = std::max(0, v - band); u < v; ++u) {
      if ((ring && u == v - 1) || chance(rng, density)) pairs.emplace_back(u, v);
    }
  }
  if (ring) pairs.emplace_back(size - 1, 0);
  for (int i = 0; i < hubs; ++i) {
    const int hub = between(rng, 0, size - 1);
    const double reach = chance(rng, 0.3) ? 1 : uniform(rng, 0.02, 0.5);
    for (int v = 0; v < size; ++v) {
      if (v != hub && chance(rng, reach)) pairs.emplace_back(hub, v);
    }
  }
  return pairs;
}

}  // namespace

int scaled(int count) {
  const char* effort = std::getenv("SPINBOUND_TEST_EFFORT");  // NOLINT(concurrency-mt-unsafe)
  return std::max(1, static_cast<int>(count * (effort != nullptr ? std::stod(effort) : 1)));
}

Model Spec::model() const {
  Model model;
  for (int v = 0; v < size; ++v) model.add_field(std::to_string(v), 0);
  for (const auto& [v, h] : fields) model.add_field(std::to_string(v), h);
  for (const auto& [u, v, j] : couplings)
    model.add_coupling(std::to_string(u), std::to_string(v), j);
  for (const auto& [v, value] : pins) model.pin(std::to_string(v), static_cast<int>(value));
  model.add_offset(offset);
  return model;
}

std::string Spec::text() const {
  std::string text = fmt::format("# beta {}\noffset {}\n", beta, offset);
  for (int v = 0; v < size; ++v) text += fmt::format("h {} 0\n", v);
  for (const auto& [v, h] : fields) text += fmt::format("h {} {}\n", v, h);
  for (const auto& [u, v, j] : couplings) text += fmt::format("J {} {} {}\n", u, v, j);
  for (const auto& [v, value] : pins) text += fmt::format("pin {} {:+}\n", v, value);
  return text;
}

Spec random_spec(Rng& rng, int max_spins, Sizes sizes) {
  Spec spec;
  // Mostly the smaller sizes, since enumeration doubles with each spin.
  spec.size = 1 + static_cast<int>(rng() % (chance(rng, 0.1) ? max_spins : std::min(max_spins, 9)));
  const double density = uniform(rng, 0.15, spec.size > 8 ? 0.4 : 1);
  const double field_scale = std::pow(10, uniform(rng, -1, 1));
  const double coupling_scale = std::pow(10, uniform(rng, -1, 0.5));
  const bool ferromagnet = chance(rng, 0.3);
  const double pin_chance = chance(rng, 0.3) ? 0.25 : 0;
  const auto repeats = [&] { return chance(rng, 0.05) ? 3 : 1; };

  for (int v = 0; v < spec.size; ++v) {
    for (int i = repeats(); i > 0; --i) {
      spec.fields.push_back({v, random_term(rng, field_scale, sizes)});
    }
    if (chance(rng, pin_chance)) spec.pins.push_back({v, chance(rng, 0.5) ? 1.0 : -1.0});
    for (int u = 0; u < v; ++u) {
      for (int i = chance(rng, density) ? repeats() : 0; i > 0; --i) {
        const double j = random_term(rng, coupling_scale, sizes);
        spec.couplings.push_back({i == 2 ? u : v, i == 2 ? v : u, ferromagnet ? std::abs(j) : j});
      }
    }
  }
  std::shuffle(spec.couplings.begin(), spec.couplings.end(), rng);
  if (chance(rng, 0.3)) spec.offset = random_term(rng, 10, sizes);
  if (chance(rng, 0.3)) spec.beta = chance(rng, 0.05) ? 0 : uniform(rng, -0.5, 2);
  return spec;
}

Spec random_banded_spec(Rng& rng, int min_spins, int max_spins, Sizes sizes) {
  Spec spec;
  const int usual_most = std::min(max_spins, min_spins + 500);
  spec.size = between(rng, min_spins, chance(rng, 0.1) ? max_spins : usual_most);
  const double field_scale = chance(rng, 0.05) ? 0 : std::pow(10, uniform(rng, -1, 1.2));
  const double coupling_scale = std::pow(10, uniform(rng, -1.5, 0.5));
  const bool ferromagnet = chance(rng, 0.3);
  const double pin_chance = chance(rng, 0.3) ? uniform(rng, 0, 0.25) : 0;
  const auto repeats = [&] { return chance(rng, 0.05) ? 3 : 1; };

  for (int v = 0; v < spec.size; ++v) {
    for (int i = repeats(); i > 0; --i) {
      spec.fields.push_back({v, random_term(rng, field_scale, sizes)});
    }
    if (chance(rng, pin_chance)) spec.pins.push_back({v, chance(rng, 0.5) ? 1.0 : -1.0});
  }
  for (const auto& [u, v] : banded_pairs(rng, spec.size)) {
    for (int i = repeats(); i > 0; --i) {
      const double j = random_term(rng, coupling_scale, sizes);
      spec.couplings.push_back({i == 2 ? u : v, i == 2 ? v : u, ferromagnet ? std::abs(j) : j});
    }
  }
  std::shuffle(spec.couplings.begin(), spec.couplings.end(), rng);
  if (chance(rng, 0.3)) spec.offset = random_term(rng, 10, sizes);
  if (chance(rng, 0.3)) spec.beta = chance(rng, 0.05) ? 0 : uniform(rng, -0.5, 2);
  return spec;
}

Spec lattice_spec(const Lattice& lattice, std::uint64_t seed) {
  Rng rng(seed);
  std::normal_distribution<double> normal;
  Spec spec{.size = lattice.width * lattice.height};
  const auto couple = [&](int u, int x, int y) {
    if (!lattice.periodic && (x == lattice.width || y == lattice.height)) return;
    const double sign = lattice.glass && chance(rng, 0.5) ? -1 : 1;
    const int v = y % lattice.height * lattice.width + x % lattice.width;
    spec.couplings.push_back({u, v, sign * lattice.coupling});
  };
  for (int v = 0; v < spec.size; ++v) {
    spec.fields.push_back({v, lattice.field_sd * normal(rng)});
    couple(v, v % lattice.width + 1, v / lattice.width);
    couple(v, v % lattice.width, v / lattice.width + 1);
  }
  return spec;
}

}  // namespace spinbound::testing
