// The max-cut graphs of Gset, rudy and Biq Mac: "n m", then m lines "i j w" that count from 1.

#include <fmt/core.h>

#include "io/formats/conventions.hpp"
#include "io/formats/readers.hpp"
#include "io/tables/triplets.hpp"

namespace spinbound {

void read_maxcut(TextSource& source, const ReadOptions& options, ModelData& model) {
  constexpr std::string_view kComments = "#%";
  constexpr std::string_view kHeader = "vertices edges";
  LineReader lines(source);
  std::vector<Triplet> edges;
  lines.locate_errors([&] {
    if (!lines.next(kComments)) throw InputError(fmt::format("expected '{}'", kHeader));
    const std::uint64_t vertices = parse_count(lines.word(kHeader));
    const std::uint64_t count = parse_count(lines.word(kHeader));
    lines.finish(kHeader);
    check_declared_size(vertices, count);
    edges = read_triplets(lines, kComments, count, {1, vertices});
    add_spins_from_one(model, vertices);
  });
  const auto is_loop = [](const Triplet& edge) { return edge.i == edge.j; };
  if (const auto loop = std::ranges::find_if(edges, is_loop); loop != edges.end()) {
    options.on_notice(
        source.message(loop->line, "this and any other self-loop is never cut, and is left out"));
    std::erase_if(edges, is_loop);
  }
  if (const Triplet* repeat = sort_and_find_repeat(edges)) {
    options.on_notice(source.message(
        repeat->line, "this and any other repeated edge, in either direction, add up"));
  }
  for_each_triplet(source, edges, [&](const Triplet& edge) {
    add_cut_edge(model, edge.i - 1, edge.j - 1, edge.value);
  });
}

}  // namespace spinbound
