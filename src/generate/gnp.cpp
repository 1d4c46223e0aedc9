// The random graph G(n, d/n). The gaps between its edges, in the list of all pairs, are geometric,
// so drawing the gaps takes time in the number of edges and not of pairs.

#include <fmt/core.h>

#include <cmath>

#include "base/numeric/random.hpp"
#include "base/runtime/words.hpp"
#include "generate/blueprint.hpp"
#include "generate/portable_log.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

void connect_gnp(Spin spins, double probability, RandomStream& random, Buffer<Edge>& edges) {
  constexpr double kBeyondAllPairs = 0x1p62;
  const double log_miss = probability < 1 ? portable_log_complement(probability) : -kInfinity;
  if (log_miss == 0) return;
  Spin u = 0;
  std::uint64_t v = 0;
  while (true) {
    const double gap = portable_log(1 - random.uniform()) / log_miss;
    v += 1 + static_cast<std::uint64_t>(std::min(gap, kBeyondAllPairs));
    while (v >= spins) {
      if (++u == spins) return;
      v = v - spins + u + 1;  // Row u starts at the pair (u, u + 1).
    }
    edges.push_back({u, static_cast<Spin>(v), 0});
  }
}

}  // namespace

Blueprint gnp_blueprint(const RecipeWords& words) {
  words.expect(2, 2, "gnp:N:D, for N spins with each pair joined with probability D/N");
  const Spin spins = parse_spin_count(words.arguments[0]);
  const double degree = parse_number(words.arguments[1]);
  if (std::isnan(degree) || degree < 0 || degree > spins) {
    throw InputError(fmt::format("the mean degree must be from 0 to N, which is {}", spins));
  }
  const double expected = degree * (spins - 1) / 2;
  return {.spins = static_cast<double>(spins),
          .edges = expected + 8 * std::sqrt(expected),
          .is_random = degree > 0 && degree < spins,
          .connect = std::bind_front(connect_gnp, spins, degree / spins)};
}

}  // namespace spinbound
