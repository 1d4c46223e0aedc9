#include "generate/blueprint.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "base/runtime/words.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

Blueprint choose_family(const RecipeWords& words, bool periodic) {
  if (words.is({"chain"})) return lattice_blueprint(words, 1, periodic);
  if (words.is({"square", "grid"})) return lattice_blueprint(words, 2, periodic);
  if (words.is({"cubic", "cube"})) return lattice_blueprint(words, 3, periodic);
  if (words.is({"lattice"})) return lattice_blueprint(words, 0, periodic);

  const auto without_faces = [&](Blueprint (*family)(const RecipeWords&)) {
    if (periodic) throw InputError("only a lattice can be periodic");
    return family(words);
  };
  if (words.is({"tree"})) return without_faces(tree_blueprint);
  if (words.is({"regular"})) return without_faces(regular_blueprint);
  if (words.is({"gnp", "erdos-renyi"})) return without_faces(gnp_blueprint);
  throw InputError(
      "expected chain:N, square:WxH, cubic:L, lattice:AxBxC..., tree:N, tree:BRANCHING:DEPTH, "
      "regular:N:D or gnp:N:D");
}

/// An allocation that is too large may succeed, and the process be killed when it fills it.
void require_room(const Blueprint& blueprint) {
  if (blueprint.spins > kMaxSpins) throw InputError(fmt::format("more than {} spins", kMaxSpins));
  if (blueprint.edges > kMaxEdges) throw InputError(fmt::format("more than {} edges", kMaxEdges));
  const double needed = blueprint.spins * (sizeof(double) + sizeof(std::int8_t)) +
                        blueprint.edges * sizeof(Edge) + blueprint.scratch_bytes;
  const double memory = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  if (memory > 0 && needed > memory) {
    throw InputError(fmt::format("it needs {:.1f}G of memory, and this machine has {:.1f}G",
                                 needed / 0x1p30, memory / 0x1p30));
  }
}

}  // namespace

Spin parse_spin_count(std::string_view word) {
  const std::uint64_t count = parse_count(word);
  if (count == 0) throw InputError("a size must be at least 1");
  if (count > kMaxSpins) throw InputError(fmt::format("more than {} spins", kMaxSpins));
  return static_cast<Spin>(count);
}

Blueprint Blueprint::parse(std::string_view text, bool periodic) {
  Blueprint blueprint = choose_family(RecipeWords(text), periodic);
  require_room(blueprint);
  return blueprint;
}

}  // namespace spinbound
