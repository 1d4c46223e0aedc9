#include "base/numeric/random.hpp"

#include <random>

namespace spinbound {

std::uint64_t seed_or_fresh(std::optional<std::uint64_t> seed) {
  if (seed) return *seed;
  std::random_device device;
  return std::uniform_int_distribution<std::uint64_t>(0, (std::uint64_t{1} << 48) - 1)(device);
}

}  // namespace spinbound
