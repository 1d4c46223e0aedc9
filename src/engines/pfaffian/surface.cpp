#include "engines/pfaffian/surface.hpp"

#include <bit>
#include <cassert>
#include <numeric>

#include "model/ties.hpp"

namespace spinbound {
namespace {

constexpr std::size_t kLargestCity = 6;

/// Cuts each large face into a fan of four-sided ones.
std::pair<std::vector<Edge>, std::vector<Face>> with_small_faces(const Embedding& embedding) {
  const DartGraph& graph = embedding.graph;
  std::vector<Edge> edges = graph.edges();
  std::vector<Face> cities;
  for (const Face& face : embedding.faces) {
    Dart first = face[0];
    auto rest = face.begin() + 1;
    for (; face.end() - rest >= std::ptrdiff_t{kLargestCity}; rest += 2) {
      const auto chord = static_cast<Dart>(2 * edges.size());
      edges.push_back({graph.tail(face[0]), graph.head(rest[1]), 0});
      cities.push_back({std::exchange(first, chord), rest[0], rest[1], twin(chord)});
    }
    Face& last = cities.emplace_back(1, first);
    last.insert(last.end(), rest, face.end());
  }
  return {std::move(edges), std::move(cities)};
}

}  // namespace

Surface::Surface(const Embedding& embedding, Run& run)
    : Surface(embedding, with_small_faces(embedding), run) {}

Surface::Surface(const Embedding& embedding, std::pair<std::vector<Edge>, std::vector<Face>> cut_up,
                 Run& run)
    : graph_(embedding.graph.size(), std::move(cut_up.first)),
      has_ghost_(embedding.has_ghost),
      cities_(std::move(cut_up.second)),
      links_(graph_.edge_count()) {
  std::vector<Edge> between(graph_.edge_count());
  for (Spin city = 0; city < cities_.size(); ++city) {
    for (const Dart dart : cities_[city])
      (dart % 2 == 0 ? between[edge_of(dart)].u : between[edge_of(dart)].v) = city;
  }
  const DartGraph dual(static_cast<Spin>(cities_.size()), std::move(between));
  districts_ = dissect(dual, run);
  for (std::uint32_t index = 0; index < districts_.size(); ++index) {
    const District& district = districts_[index];
    for (const std::uint32_t edge : district.seam) links_[edge].district = index;
    if (!district.is_leaf()) continue;
    for (const Dart dart : city(district)) {
      if (dart % 2 == 0) links_[edge_of(dart)].leaf = index;
    }
  }
  choose_reference();
  orient_links(dual_tree(dual));
  forecast();
}

/// Any state would do. One that obeys the strongest couplings has few walls that are likely, and so
/// lets most pivots go at once.
void Surface::choose_reference() {
  std::vector<Edge> edges = graph_.edges();
  std::ranges::stable_sort(edges, std::greater(),
                           [](const Edge& edge) { return std::abs(edge.coupling); });
  SignedSets sets(graph_.size());
  for (const Edge& edge : edges) sets.tie(edge.u, edge.v, edge.coupling < 0 ? -1 : 1);
  for (Spin v = 0; v < graph_.size(); ++v) reference_.push_back(sets.find(v).sign);
}

std::vector<bool> Surface::dual_tree(const DartGraph& dual) const {
  std::vector<bool> is_in_tree(dual.edge_count());
  SignedSets sets(dual.size());
  for (const District& district : districts_) {
    for (const std::uint32_t edge : district.seam)
      is_in_tree[edge] = sets.tie(dual.edges()[edge].u, dual.edges()[edge].v, 1);
  }
  return is_in_tree;
}

/// The walls around a spin have the sign +1 if an odd number of steps on the way round go against
/// the matrix. One step does so in each city, from its last dart to its first. The links of a
/// spanning tree are turned to make that so at every spin. On the torus two links are left over,
/// and turning either as well gives a twist. No link of the dual tree is ever turned, so twists
/// make no difference within a district that does not go around the torus.
void Surface::orient_links(const std::vector<bool>& is_in_dual_tree) {
  std::vector<Dart> tree =
      graph_.tree_from(0, [&](std::uint32_t edge) { return !is_in_dual_tree[edge]; });
  assert(tree.size() + 1 == graph_.size());
  std::vector<bool> is_left_over = is_in_dual_tree;
  is_left_over.flip();
  for (const Dart dart : tree) is_left_over[edge_of(dart)] = false;

  // Bit 0 says whether a spin is wrong, or a link is turned. The others say how twists change that.
  std::vector<std::uint8_t> faults(graph_.size(), 1);
  for (const Face& city : cities_) faults[graph_.head(city.back())] ^= 1;
  const auto turn = [&](std::uint32_t edge, std::uint8_t bits) {
    links_[edge].from = 2 * edge + (bits & 1);
    links_[edge].wall_class = bits >> 1;
    faults[graph_.edges()[edge].u] ^= bits;
    faults[graph_.edges()[edge].v] ^= bits;
  };
  std::uint8_t twist = 1;
  for (std::uint32_t edge = 0; edge < graph_.edge_count(); ++edge) {
    faults[graph_.edges()[edge].v] ^= 1;
    turn(edge, is_left_over[edge] ? twist *= 2 : 0);
  }
  std::ranges::reverse(tree);
  for (const auto dart : tree) turn(edge_of(dart), faults[graph_.head(dart)]);
  assert(faults[0] == 0 && (twist == 1 || twist == 4));
}

void Surface::forecast() {
  struct Shape {
    double open;       // Its darts whose links lead out of it.
    unsigned classes;  // A bit for each class that one of its links has.
    int levels;
  };
  std::vector<Shape> shapes;
  for (const District& district : districts_) {
    Shape own{district.is_leaf() ? static_cast<double>(city(district).size()) : 0, 1, 0};
    for (const std::uint32_t half : {district.left, district.right}) {
      if (district.is_leaf()) break;
      own = {own.open + shapes[half].open, own.classes | shapes[half].classes,
             std::max(own.levels, shapes[half].levels + 1)};
    }
    for (const std::uint32_t edge : district.seam) own.classes |= 1U << links_[edge].wall_class;
    const double twists = std::bit_ceil(static_cast<unsigned>(std::popcount(own.classes)));
    const auto pivots = static_cast<double>(district.seam.size());
    const double nodes = std::exchange(own.open, own.open - 2 * pivots);
    effort_.pivots += twists * pivots;
    effort_.rows += twists * pivots * (nodes - pivots);
    effort_.updates += twists * (std::pow(nodes, 3) - std::pow(own.open, 3)) / 12;
    effort_.entries += twists * own.open * own.open / 2;
    effort_.widest = std::max(effort_.widest, nodes * nodes / 2);
    effort_.levels = own.levels;
    effort_.is_twisted = twists > 1;
    shapes.push_back(own);
  }
  double total = 0;
  double count = 0;
  for (const auto& [u, v, coupling] : graph_.edges()) {
    total += std::abs(coupling);
    count += coupling != 0 ? 1 : 0;
    effort_.strongest_broken =
        std::max(effort_.strongest_broken, -coupling * reference_[u] * reference_[v]);
  }
  effort_.frustration = effort_.strongest_broken > 0 ? total / count : 0;
}

}  // namespace spinbound
