// qbsolv's .qubo: "p qubo topology maxNodes nNodes nCouplers", then "i j q" for an energy over
// bits. maxNodes is the size of the hardware's graph, of which a problem may use any part.

#include <fmt/core.h>

#include "io/formats/conventions.hpp"
#include "io/formats/readers.hpp"
#include "io/tables/triplets.hpp"

namespace spinbound {
namespace {

constexpr std::string_view kQuboComments = "cC#";

struct QuboHeader {
  std::uint64_t max_nodes = 0;
  std::uint64_t nodes = 0;
  std::uint64_t couplers = 0;
  std::size_t line = 0;
};

QuboHeader read_qubo_header(LineReader& lines) {
  constexpr std::string_view kLine = "p qubo 0 maxNodes nNodes nCouplers";
  if (!lines.next(kQuboComments) || !equal_ignoring_case(lines.word(kLine), "p") ||
      !equal_ignoring_case(lines.word(kLine), "qubo")) {
    throw InputError(fmt::format("expected '{}'; without it, see --format coo-binary", kLine));
  }
  lines.word(kLine);
  const auto count = [&] {
    const std::uint64_t value = parse_count(lines.word(kLine));
    if (value < kMaxSpins) return value;
    throw InputError(fmt::format("{} is over the limit of {}", value, kMaxSpins - 1));
  };
  const QuboHeader header{count(), count(), count(), lines.line()};
  lines.finish(kLine);
  return header;
}

}  // namespace

void read_qubo(TextSource& source, const ReadOptions& options, ModelData& model) {
  LineReader lines(source);
  QuboHeader header;
  std::vector<Triplet> terms;
  lines.locate_errors([&] {
    header = read_qubo_header(lines);
    terms =
        read_triplets(lines, kQuboComments, header.nodes + header.couplers, {0, header.max_nodes});
  });
  const std::uint64_t nodes = std::ranges::count_if(terms, [](auto& t) { return t.i == t.j; });
  if (nodes != header.nodes) {
    source.fail(header.line,
                fmt::format("the header declares {} nodes and {} couplers, but there are {} and {}",
                            header.nodes, header.couplers, nodes, terms.size() - nodes));
  }
  if (const Triplet* repeat = sort_and_find_repeat(terms)) {
    source.fail(repeat->line, fmt::format("{} {} repeats line {}, which the format forbids",
                                          repeat->i, repeat->j, repeat[-1].line));
  }
  model.binary = true;
  add_mentioned_spins(model, terms);
  for_each_triplet(source, terms, [&](const Triplet& term) {
    if (term.i == term.j) return add_linear_energy(model, model.spin(term.i), term.value);
    add_quadratic_energy(model, model.spin(term.i), model.spin(term.j), term.value);
  });
  if (model.size() < header.max_nodes) {
    options.on_notice(source.message(
        header.line, fmt::format("{} of the {} node numbers are in no term and are left out; each "
                                 "would add ln 2 to ln Z",
                                 header.max_nodes - model.size(), header.max_nodes)));
  }
}

}  // namespace spinbound
