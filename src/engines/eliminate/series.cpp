// Every number is positive, so a rounding changes the weight of any state, and with it Z, by a
// relative error that can be counted. The stored odds and gains define the next model exactly.
#include "engines/eliminate/series.hpp"

#include <cassert>

#include "engines/eliminate/tuning.hpp"

namespace spinbound {
namespace {

/// Of one arc.
constexpr double kSeriesArcWork = 12;

/// Of |h| + sum |J|. A spin's odds given any of the others are then within e^±300, in every reduced
/// model too. Each T is 1 plus such odds and each gain a ratio of two such, so none leaves e^±601.
constexpr double kMaxReducedStrength = 150;
/// Its product with one more T cannot overflow.
constexpr double kLargestProduct = 1e150;

/// The state (1, 1) has the most roundings: three in its T, three in the quotients that do not
/// cancel, and four in the products that store them. One more covers their products.
constexpr double kReductionError = 11 * kRoundoff;

}  // namespace

std::optional<Sum> SeriesReduction::reduce(const Graph& graph) {
  run_.count(graph.extent() * kSeriesArcWork);
  if ((since_poll_ += graph.extent()) > run_.tuning<TableTuning>().series_between_polls) {
    since_poll_ = 0;
    if (run_.should_stop()) return std::nullopt;
  }
  if (!load(graph)) return std::nullopt;
  // Clusters are numbered breadth first, so their leaves come last.
  for (Spin turn = graph.size(); turn-- > 0;) {
    for (waiting_.assign(1, turn); !waiting_.empty();) {
      const Spin v = waiting_.back();
      waiting_.pop_back();
      if (!can_sum_out(v)) continue;
      for (const Link& link : links(v)) {
        if (link.to > turn) waiting_.push_back(link.to);
      }
      sum_out(v);
    }
  }
  take_product();
  keep_core();
  return total_;
}

bool SeriesReduction::load(const Graph& graph) {
  sites_.resize(graph.size());
  links_.resize(graph.to.size());
  summed_ = 0;
  product_ = 1;
  Sum total;
  double strongest = 0;
  for (const Spin v : graph.spins()) {
    // With all neighbours at -1, the field is h - sum J. The state of all -1 has -h + sum J / 2.
    double couplings = 0;
    double strength = std::abs(graph.field[v]);
    double error = 0;
    for (const Arc arc : graph.arcs(v)) {
      const double coupling = graph.coupling[arc];
      error += std::abs(add_and_get_error(couplings, coupling));
      strength += std::abs(coupling);
      if (coupling != last_coupling_) last_gain_ = std::exp(4 * coupling);
      last_coupling_ = coupling;
      links_[arc] = {graph.to[arc], last_gain_};
    }
    double field = graph.field[v];
    double constant = -field;
    error += std::abs(add_and_get_error(field, -couplings));
    error += std::abs(add_and_get_error(constant, couplings / 2));
    total.add(constant, 3 * error);  // Twice in the odds, and at most once in the constant.
    sites_[v] = {std::exp(2 * field), graph.first[v], graph.degree(v)};
    strongest = std::max(strongest, strength);
  }
  total_ = total;
  // One exp for each spin and edge, and halves that underflow.
  const double factors = graph.size() + static_cast<double>(graph.to.size()) / 2;
  total_.add(0, factors * (kLibmError + kRoundoff));
  return strongest <= kMaxReducedStrength;
}

bool SeriesReduction::can_sum_out(Spin v) {
  if (sites_[v].degree > 2) return false;
  // The row of a hub would be searched again and again.
  std::uint32_t widest = 0;
  for (const Link& link : links(v)) widest = std::max(widest, sites_[link.to].degree);
  return widest <= run_.tuning<TableTuning>().hub_degree;
}

void SeriesReduction::sum_out(Spin v) {
  const std::span<const Link> ends = links(v);
  const double odds = sites_[v].odds;
  const double neither = 1 + odds;
  if (ends.size() == 1) {
    sites_[ends[0].to].odds *= (1 + odds * ends[0].gain) / neither;
    unlink(ends[0].to, v);
  } else if (ends.size() == 2) {
    const Link a = ends[0];
    const Link b = ends[1];
    const double for_a = (1 + odds * a.gain) / neither;
    const double only_b = 1 + odds * b.gain;
    const double gain = (1 + odds * a.gain * b.gain) / only_b / for_a;
    sites_[a.to].odds *= for_a;
    sites_[b.to].odds *= only_b / neither;
    relink(a.to, v, b.to, gain);
    relink(b.to, v, a.to, gain);
  }
  sites_[v].degree = kGone;
  ++summed_;
  product_ *= neither;
  if (product_ > kLargestProduct) take_product();
}

void SeriesReduction::take_product() {
  const double logarithm = std::log(std::exchange(product_, 1));
  total_.add(logarithm, logarithm * kLibmError);
}

SeriesReduction::Link* SeriesReduction::find(Spin v, Spin to) {
  // Where it stands is as good as random, so this has no branch on it.
  Link* found = nullptr;
  for (Link& link : links(v)) found = link.to == to ? &link : found;
  return found;
}

void SeriesReduction::unlink(Spin v, Spin gone) {
  *find(v, gone) = links(v).back();
  --sites_[v].degree;
}

void SeriesReduction::relink(Spin v, Spin gone, Spin to, double gain) {
  if (Link* const parallel = find(v, to)) {
    parallel->gain *= gain;
    unlink(v, gone);
  } else {
    *find(v, gone) = {to, gain};
  }
}

void SeriesReduction::keep_core() {
  total_.add(0, summed_ * kReductionError);
  core_.clear();
  if (summed_ == sites_.size()) return;
  place_.resize(sites_.size());
  for (Spin v = 0, kept = 0; v < sites_.size(); ++v) {
    place_[v] = kept;
    kept += sites_[v].degree != kGone ? 1 : 0;
  }
  for (Spin v = 0; v < sites_.size(); ++v) {
    if (sites_[v].degree == kGone) continue;
    // x^n = e^(a (1 + s)) for a = ln x / 2, and g^(n n') = e^(J (1 + s + s' + s s')).
    const double own = std::log(sites_[v].odds) / 2;
    Sum field;
    field.add(own);
    total_.add(own, 2 * std::abs(own) * kLibmError);
    for (const Link& link : links(v)) {
      assert(find(link.to, v)->gain == link.gain);
      const double coupling = link.gain == last_gain_ ? last_coupling_ : std::log(link.gain) / 4;
      field.add(coupling);
      // The 2 covers the exp behind last_gain_.
      if (link.to < v) total_.add(coupling, (4 * std::abs(coupling) + 2) * kLibmError);
      core_.to.push_back(place_[link.to]);
      core_.coupling.push_back(coupling);
    }
    total_.add(0, field.error());
    core_.field.push_back(field.value());
    core_.first.push_back(static_cast<Arc>(core_.to.size()));
  }
}

}  // namespace spinbound
