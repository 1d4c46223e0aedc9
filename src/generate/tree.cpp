// Trees: complete ones, numbered level by level, and uniformly random ones.

#include <algorithm>
#include <vector>

#include "base/numeric/random.hpp"
#include "base/runtime/words.hpp"
#include "generate/blueprint.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

/// Exact up to kMaxSpins, and above it otherwise.
double complete_tree_size(std::uint64_t branching, std::uint64_t depth) {
  if (branching == 1) return static_cast<double>(depth) + 1;
  double spins = 1;
  for (; depth > 0 && spins <= kMaxSpins; --depth) {
    spins = spins * static_cast<double>(branching) + 1;
  }
  return spins;
}

Blueprint complete_tree(std::uint64_t branching, std::uint64_t depth) {
  if (branching == 0) throw InputError("the branching must be at least 1");
  const double spins = complete_tree_size(branching, depth);
  const auto connect = [spins, branching](RandomStream& /*random*/, Buffer<Edge>& edges) {
    for (Spin v = 1; v < spins; ++v)
      edges.push_back({static_cast<Spin>((v - 1) / branching), v, 0});
  };
  return {.spins = spins, .edges = spins - 1, .connect = connect};
}

/// Decodes a random Pruefer sequence, which lists the neighbour of the least leaf as leaves are
/// removed one by one. Sequences and labelled trees correspond one to one.
void connect_random_tree(Spin spins, RandomStream& random, Buffer<Edge>& edges) {
  if (spins < 2) return;
  std::vector<Spin> parents(spins - 1, spins - 1);
  for (Spin i = 0; i + 2 < spins; ++i) parents[i] = static_cast<Spin>(random.below(spins));
  std::vector<Spin> children(spins);
  for (const Spin parent : parents) ++children[parent];

  Spin unscanned = 0;
  Spin leaf = kNoSpin;
  for (const Spin parent : parents) {
    if (leaf == kNoSpin) {
      while (children[unscanned] != 0) ++unscanned;
      leaf = unscanned++;
    }
    edges.push_back({std::min(leaf, parent), std::max(leaf, parent), 0});
    // A new leaf that the scan has passed is the least one.
    leaf = --children[parent] == 0 && parent < unscanned ? parent : kNoSpin;
  }
}

Blueprint random_tree(Spin spins) {
  return {.spins = static_cast<double>(spins),
          .edges = spins - 1.0,
          .scratch_bytes = 2.0 * sizeof(Spin) * spins,
          .is_random = true,
          .connect = std::bind_front(connect_random_tree, spins)};
}

}  // namespace

Blueprint tree_blueprint(const RecipeWords& words) {
  words.expect(1, 2, "tree:N for a random tree, or tree:BRANCHING:DEPTH for a complete one");
  if (words.arguments.size() == 1) return random_tree(parse_spin_count(words.arguments[0]));
  const std::uint64_t branching = parse_count(words.arguments[0]);
  return complete_tree(branching, parse_count(words.arguments[1]));
}

}  // namespace spinbound
