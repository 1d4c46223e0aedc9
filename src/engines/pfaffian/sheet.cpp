#include "engines/pfaffian/sheet.hpp"

#include <cassert>

#include "engines/pfaffian/front.hpp"

namespace spinbound {
namespace {

/// Where a node of the joined sheet comes from.
struct NodeSource {
  const Sheet* sheet;
  long node;
  long rank;  ///< Among the nodes of both parts, one after the other.
};

/// The open nodes, then those to eliminate, and then those with walls, in the order of the seam.
std::vector<NodeSource> joined_nodes(std::array<const Sheet*, 2> parts, const Seam& seam,
                                     long& open) {
  std::vector<std::pair<Dart, long>> places;  // For the darts of the seam; see `place_of`.
  const auto add = [&](Dart dart) { places.emplace_back(dart, std::ssize(places) + 1); };
  for (const Stitch& stitch : seam.stitches) {
    add(stitch.link.from);
    add(twin(stitch.link.from));
  }
  for (const Dart dart : seam.without_wall) add(dart);
  for (const Dart dart : seam.with_wall) add(dart);
  std::ranges::sort(places);

  std::vector<NodeSource> nodes;
  std::vector<NodeSource> waiting;
  std::vector<NodeSource> closing(places.size());
  long rank = 0;
  for (const Sheet* part : parts) {
    for (long node = 0; part != nullptr && node < std::ssize(part->nodes); ++node) {
      const Dart dart = part->nodes[node];
      const auto place = std::ranges::lower_bound(places, std::pair(dart, 0L));
      const NodeSource source{part, node, rank++};
      if (place != places.end() && place->first == dart) {
        closing[place->second - 1] = source;
      } else {
        (dart == kNoDart ? waiting : nodes).push_back(source);
      }
    }
  }
  open = std::ssize(nodes);
  nodes.insert(nodes.end(), waiting.begin(), waiting.end());
  nodes.insert(nodes.end(), closing.begin(), closing.end());
  assert(std::ssize(nodes) == rank);
  return nodes;
}

bool is_odd_order(std::vector<NodeSource> nodes) {
  bool is_odd = false;
  for (long i = 0; i < std::ssize(nodes); ++i) {
    for (; nodes[i].rank != i; is_odd = !is_odd) std::swap(nodes[i], nodes[nodes[i].rank]);
  }
  return is_odd;
}

SkewMatrix joined_matrix(std::span<const NodeSource> nodes, Precision precision) {
  std::vector<SkewMatrix::Source> sources;
  sources.reserve(nodes.size());
  for (const NodeSource& source : nodes) sources.push_back({&source.sheet->matrix, source.node});
  return {sources, precision};
}

}  // namespace

/// It is minus the inverse of the matrix with 1 above the diagonal, all of whose Pfaffians are 1. A
/// city with an odd number of darts gets a last node that no wall reaches.
Sheet sheet_of_city(const Face& city, Precision precision) {
  Sheet sheet{.nodes = city, .precision = precision};
  if (city.size() % 2 == 1) sheet.nodes.push_back(kNoDart);
  sheet.matrix = {std::ssize(sheet.nodes), precision};
  for (long j = 0; j < sheet.matrix.size(); ++j) {
    for (long i = 0; i < j; ++i) sheet.matrix.add(i, j, {(i + j) % 2 == 1 ? 1.0 : -1.0});
  }
  return sheet;
}

Sheet join_sheets(std::array<const Sheet*, 2> parts, const Seam& seam, unsigned twist,
                  const Arithmetic& arithmetic) {
  const Precision precision = arithmetic.precision;
  Sheet joined{.precision = precision};
  for (const Sheet* part : parts) {
    if (part == nullptr) continue;
    if (part->has_failed()) return Sheet::failure();
    joined.largest = std::max(joined.largest, part->largest);
    joined.radius.log2 = std::max(joined.radius.log2, part->radius.log2);
    joined.factor.multiply(part->factor, precision);
    joined.factor_error = joined.factor_error + part->factor_error + LongFloat::rounding(precision);
  }
  long open = 0;
  std::vector<NodeSource> nodes = joined_nodes(parts, seam, open);
  if (is_odd_order(nodes)) joined.factor.negate();
  nodes.resize(nodes.size() - seam.with_wall.size());
  const long size = std::ssize(nodes);
  assert(size % 2 == 0);
  if (front_bytes(static_cast<double>(SkewMatrix::entry_count(size)), precision) >
      arithmetic.most_bytes) {
    arithmetic.lacked_memory = true;
    return Sheet::failure();
  }
  joined.matrix = joined_matrix(nodes, precision);
  for (long i = 0; i < open; ++i) joined.nodes.push_back(nodes[i].sheet->nodes[nodes[i].node]);

  Front front(std::move(joined), arithmetic.run);
  long node = size - std::ssize(seam.without_wall) - 2 * std::ssize(seam.stitches);
  for (const Stitch& stitch : seam.stitches) {
    LinkWeight wall = stitch.wall;
    if (is_negated(twist, stitch.link.wall_class)) wall.mantissa *= -1;
    front.stitch(node, stitch.none, wall);
    node += 2;
  }
  return std::move(front).eliminate();
}

/// Nodes are left only where all entries are too small to be pivots. A Pfaffian is at most the norm
/// to the power of half the size.
std::pair<LongFloat, Magnitude> pfaffian_of(const Sheet& sheet) {
  assert(std::ranges::count(sheet.nodes, kNoDart) == std::ssize(sheet.nodes));
  const double error = sheet.factor_error.value();
  if (!(error < 1)) return {LongFloat(), {kInfinity}};
  const Magnitude most = sheet.factor.magnitude() * Magnitude::of(std::exp(error));
  const long size = sheet.matrix.size();
  if (size == 0) return {sheet.factor, most * sheet.factor_error};
  Magnitude norm = sheet.radius;
  for (long j = 0; j < size; ++j) {
    for (long i = 0; i < j; ++i) norm = norm + sheet.matrix.entry(i, j).magnitude();
  }
  Magnitude bound = most;
  for (long pair = 0; pair < size / 2; ++pair) bound = bound * norm;
  return {LongFloat(), bound};
}

}  // namespace spinbound
