// Random simple regular graphs, by the method of Steger and Wormald: pair up the ends of edges at
// random, and draw again any pair that would make a loop or a repeat. Starting afresh after each
// such pair would be exactly uniform, but takes about exp(D^2 / 4) attempts.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "base/numeric/random.hpp"
#include "base/runtime/words.hpp"
#include "generate/blueprint.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// For each spin, a hash table of its higher neighbours. They are random, so they need no mixing.
class NeighbourSets {
 public:
  static std::size_t row_size(std::size_t degree) { return std::bit_ceil(degree + degree / 2 + 1); }

  NeighbourSets(Spin spins, Spin degree) : row_(row_size(degree)), slots_(spins * row_, kNoSpin) {}

  void clear() { std::ranges::fill(slots_, kNoSpin); }

  /// For u < v. Returns whether the edge is new.
  bool insert(Spin u, Spin v) { return std::exchange(slots_[slot_of(u, v)], v) != v; }

  [[nodiscard]] bool contains(Spin u, Spin v) const { return slots_[slot_of(u, v)] == v; }

  void append_edges_of(Spin u, Buffer<Edge>& edges) const {
    const std::size_t first = edges.size();
    for (std::size_t slot = u * row_; slot < (u + 1) * row_; ++slot) {
      if (slots_[slot] != kNoSpin) edges.push_back({u, slots_[slot], 0});
    }
    std::ranges::sort(edges.begin() + first, edges.end(), {}, &Edge::v);
  }

 private:
  [[nodiscard]] std::size_t slot_of(Spin u, Spin v) const {
    for (std::size_t probe = v;; ++probe) {
      const std::size_t slot = u * row_ + (probe & (row_ - 1));
      if (slots_[slot] == v || slots_[slot] == kNoSpin) return slot;
    }
  }

  std::size_t row_;
  Buffer<Spin> slots_;
};

/// Returns false if the last few ends cannot be paired.
bool try_pairing(Spin spins, Spin degree, RandomStream& random, NeighbourSets& neighbours) {
  constexpr int kMaxMissesInARow = 200;
  Buffer<Spin> ends;
  ends.reserve(std::size_t{spins} * degree);
  for (Spin v = 0; v < spins; ++v) ends.insert(ends.end(), degree, v);

  for (int misses = 0; !ends.empty();) {
    const std::size_t last = ends.size() - 1;
    std::swap(ends[random.below(last + 1)], ends[last]);
    std::swap(ends[random.below(last)], ends[last - 1]);
    const auto [u, v] = std::minmax(ends[last], ends[last - 1]);
    if (u != v && neighbours.insert(u, v)) {
      ends.resize(last - 1);
      misses = 0;
    } else if (++misses == kMaxMissesInARow) {
      return false;
    }
  }
  return true;
}

/// Pairing jams in a dense graph, so that is made as the complement of a sparse one.
Spin paired_degree(Spin spins, Spin degree) { return std::min(degree, spins - 1 - degree); }

void connect_regular(Spin spins, Spin degree, RandomStream& random, Buffer<Edge>& edges) {
  const Spin paired = paired_degree(spins, degree);
  NeighbourSets neighbours(spins, paired);
  while (!try_pairing(spins, paired, random, neighbours)) neighbours.clear();
  for (Spin u = 0; u < spins; ++u) {
    if (paired == degree) {
      neighbours.append_edges_of(u, edges);
      continue;
    }
    for (Spin v = u + 1; v < spins; ++v) {
      if (!neighbours.contains(u, v)) edges.push_back({u, v, 0});
    }
  }
}

}  // namespace

Blueprint regular_blueprint(const RecipeWords& words) {
  words.expect(2, 2, "regular:N:D, for N spins of degree D");
  const Spin spins = parse_spin_count(words.arguments[0]);
  const std::uint64_t asked = parse_count(words.arguments[1]);
  if (asked >= spins)
    throw InputError(fmt::format("the degree must be below N, which is {}", spins));
  if (spins * asked % 2 != 0) throw InputError("N times D must be even, as each edge has two ends");

  const auto degree = static_cast<Spin>(asked);
  const Spin paired = paired_degree(spins, degree);
  const double size = spins;
  return {.spins = size,
          .edges = size * degree / 2,
          .scratch_bytes = size * sizeof(Spin) * (paired + NeighbourSets::row_size(paired)),
          .is_random = paired > 0,
          .connect = std::bind_front(connect_regular, spins, degree)};
}

}  // namespace spinbound
