#include "engines/anneal/cluster_moves.hpp"

#include <bit>
#include <deque>

#include "engines/anneal/term_adder.hpp"

namespace spinbound {
namespace {

// The work of a droplet's flip.
constexpr double kDropletWork = 500;
constexpr double kDropletTermWork = 10;

/// A droplet is left alone while breaking its ties would cost more than this.
constexpr double kHeldFast = 8;
/// One with so many ties is loose for much of the path.
constexpr double kFewTies = 4;

/// A heat bath's flips. Most lanes are unlikely to flip, so they first share a cheap filter.
template <class Cost>
Lanes choose_flips(const Cost& cost, Noise& noise) {
  constexpr double kFiltered = 1.0 / 32;
  constexpr double kUnlikelyCost = 3.5;  // Above -ln kFiltered.
  Lanes unlikely = 0;
  for (int lane = 0; lane < kBatchSize; ++lane)
    unlikely |= Lanes{cost(lane) > kUnlikelyCost} << lane;
  Lanes flips = 0;
  for (Lanes left = ~unlikely | noise.some_of(unlikely, kFiltered); left != 0; left &= left - 1) {
    const int lane = std::countr_zero(left);
    const double uniform = noise.uniform() * (has_lane(unlikely, lane) ? kFiltered : 1);
    if (uniform * (1 + std::exp(cost(lane))) < 1) flips |= Lanes{1} << lane;
  }
  return flips;
}

/// The lanes in which a satisfied term binds its spins.
class BondDrawer {
 public:
  explicit BondDrawer(Noise& noise) : noise_(noise) {}

  /// `plus` has the lanes in which the product of the term's spins is +1.
  Lanes draw(Lanes plus, double term) {
    const double size = std::abs(term);
    if (size == 0) return 0;
    if (std::exchange(last_size_, size) != size) chance_ = -std::expm1(-2 * size);
    return noise_.some_of(term > 0 ? plus : ~plus, chance_);
  }

 private:
  Noise& noise_;
  double last_size_ = 0;  // Of a term...
  double chance_ = 0;     // ...and the chance of its bond.
};

}  // namespace

void Droplets::add(const Graph& graph, std::span<const Spin> spins) {
  Droplet droplet{{spins.begin(), spins.end()}};
  std::ranges::sort(droplet.spins);
  if (!known_.insert(droplet.spins).second) return;
  for (const Spin v : droplet.spins) {
    for (const Arc arc : graph.arcs(v)) {
      if (!std::ranges::binary_search(droplet.spins, graph.to[arc]))
        droplet.shore.push_back({v, arc});
    }
  }
  work_ +=
      kDropletWork + kDropletTermWork * static_cast<double>(spins.size() + droplet.shore.size());
  droplets_.push_back(std::move(droplet));
}

void Droplets::hold_by(const WholeTerms& base) {
  for (Droplet& droplet : droplets_) {
    droplet.ties = 0;
    for (const Shore& edge : droplet.shore)
      droplet.ties += base.unit * std::abs(base.coupling[edge.arc]);
  }
}

void Droplets::flip(const PassRequest& at, Beat beat, Replicas& replicas, Noise& noise) const {
  for (const Droplet& droplet : droplets_) {
    ++beat.step;  // So that each step has its share of them.
    if (2 * at.mix.base * droplet.ties > kHeldFast) continue;
    const double haste = at.mix.base > 0 ? std::max(droplet.ties / kFewTies, 1.0) : 1;
    const auto period =
        static_cast<std::uint64_t>(std::ceil(static_cast<double>(beat.period) / haste));
    if (beat.step % period == 0) flip(droplet, at, replicas, noise);
  }
}

void Droplets::flip(const Droplet& droplet, const PassRequest& at, Replicas& replicas,
                    Noise& noise) {
  const Landscape& landscape = at.landscape;
  Buffer<Lanes>& spins = replicas.spins;
  TermAdder terms;
  TermAdder ties;
  for (const Spin v : droplet.spins) terms.add(spins[v], landscape.terms.field[v]);
  for (const auto [inside, arc] : droplet.shore) {
    const Lanes equal = ~(spins[inside] ^ spins[landscape.graph.to[arc]]);
    terms.add(equal, landscape.terms.coupling[arc]);
    if (droplet.ties > 0) ties.add(equal, at.base.coupling[arc]);
  }
  const Mix per_unit{2 * at.mix.model * landscape.terms.unit, 2 * at.mix.base * at.base.unit};
  const LaneSums& of_terms = terms.sums();
  const LaneSums& of_ties = ties.sums();
  const Lanes flips = choose_flips(
      [&](int lane) { return per_unit.model * of_terms[lane] + per_unit.base * of_ties[lane]; },
      noise);
  for (Lanes left = flips; left != 0; left &= left - 1) {
    const int lane = std::countr_zero(left);
    replicas.model[lane] -= 2 * of_terms[lane];
    replicas.base[lane] -= 2 * of_ties[lane];
  }
  for (const Spin v : droplet.spins) spins[v] ^= flips;
}

void flip_clusters(const PassRequest& at, Replicas& replicas, Noise& noise) {
  const Graph& graph = at.landscape.graph;
  const WholeTerms& terms = at.landscape.terms;
  const WholeTerms& base = at.base;
  Buffer<Lanes>& spins = replicas.spins;
  const Mix per_unit{at.mix.model * terms.unit, at.mix.base * base.unit};
  const LaneSums base_before = base.empty() ? LaneSums() : log_weights(graph, base, spins);
  BondDrawer drawer(noise);
  Buffer<Lanes> bonds(graph.to.size());
  for (const Spin v : graph.spins()) {
    for (const Arc arc : graph.arcs(v)) {
      const Spin u = graph.to[arc];
      if (u > v) continue;
      const double tie = base.empty() ? 0 : per_unit.base * base.coupling[arc];
      bonds[arc] = drawer.draw(~(spins[u] ^ spins[v]), per_unit.model * terms.coupling[arc] + tie);
      bonds[graph.arc_between(u, v)] = bonds[arc];
    }
  }

  Buffer<Lanes> unreached(graph.size(), kAllLanes);
  Buffer<Lanes> fresh(graph.size(), 0);  // Reached, but not yet passed on.
  std::deque<Spin> queue;                // Those with any fresh lane.
  const auto reach = [&](Spin v, Lanes lanes) {
    lanes &= unreached[v];
    if (lanes == 0) return;
    if (fresh[v] == 0) queue.push_back(v);
    fresh[v] |= lanes;
    unreached[v] ^= lanes;
  };
  // Each lane has one cluster growing at a time.
  const auto flood = [&](Lanes flips) {
    for (; !queue.empty(); queue.pop_front()) {
      const Spin v = queue.front();
      const Lanes lanes = std::exchange(fresh[v], 0);
      spins[v] ^= lanes & flips;
      for (const Arc arc : graph.arcs(v)) reach(graph.to[arc], lanes & bonds[arc]);
    }
  };
  for (const Spin v : graph.spins())
    reach(v, drawer.draw(spins[v], per_unit.model * terms.field[v]));
  flood(0);
  for (const Spin v : graph.spins()) {
    reach(v, kAllLanes);
    flood(noise.bits());
  }
  replicas.model = log_weights(graph, terms, spins);
  if (base.empty()) return;
  const LaneSums base_after = log_weights(graph, base, spins);
  for (int lane = 0; lane < kBatchSize; ++lane)
    replicas.base[lane] += base_after[lane] - base_before[lane];
}

}  // namespace spinbound
