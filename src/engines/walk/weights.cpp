#include "engines/walk/weights.hpp"

#include "base/runtime/counting_sort.hpp"
#include "engines/walk/lookahead.hpp"
#include "engines/walk/tuning.hpp"

namespace spinbound {
namespace {

/// The arcs at which the size of the coupling changes. Each starts a pair of ScaledGraph::gains.
class GainRuns {
 public:
  GainRuns(const Graph& graph, int threads)
      : starts_(indices_where(threads, graph.to.size() + 1, [&](std::size_t arc) {
          return arc == 0 || arc == graph.to.size() ||
                 std::abs(graph.coupling[arc]) != std::abs(graph.coupling[arc - 1]);
        })) {}

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] Arc start(std::size_t run) const { return starts_[run]; }

  /// A function that gives WalkLink::strength() for an arc. Call it once for each, in order, from
  /// `first` on.
  [[nodiscard]] auto strengths_from(Arc first) const {
    const Arc* const begin = starts_.data();
    const Arc* next = std::lower_bound(begin, begin + size(), first);
    return [begin, next](Arc arc) mutable {
      next += arc == *next ? 1 : 0;
      return static_cast<std::uint32_t>(2 * (next - begin - 1));
    };
  }

 private:
  Buffer<Arc> starts_;  // And then the number of arcs.
};

double lean_of(const Graph& graph, const WalkHints& hints, std::size_t v) {
  return hints.beliefs.empty() ? graph.field[v] : hints.beliefs[v];
}

Buffer<std::uint32_t> make_keys(const Graph& graph, const WalkHints& hints, int threads) {
  const auto level_of = [&](std::size_t v) {
    const double lean = lean_of(graph, hints, v);
    return static_cast<std::uint32_t>((lean / (std::abs(lean) + 4) + 1) * (kSortLevels - 1) / 2);
  };
  Buffer<std::uint32_t> keys(graph.size());
  rank_by_level(threads, graph.size(), level_of,
                [&](std::size_t v, std::uint32_t rank) { keys[v] = 2 * rank; });
  return keys;
}

/// The odds that v's own field gives.
template <class Scale>
Odds own_odds(const Graph& graph, std::span<const double> field_radius, Spin v) {
  const auto padded = [&](double field) {
    return Scale::padded_field(field, graph.coupling_sum(v), graph.degree(v));
  };
  if (field_radius.empty() || field_radius[v] == 0) return padded(graph.field[v]);
  const Interval field = Interval::around(graph.field[v], field_radius[v]);
  return Odds{padded(field.hi)[0], padded(field.lo)[1]};
}

/// WalkLink::any_message, for a positive coupling of this gain. `all_gains` is the most that all
/// the neighbours of the spin can do to its `own` odds, the one that it sends to included.
template <class Scale>
ShortOdds any_message(Odds own, double all_gains, double gain) {
  const Odds all = Scale::join(own, Odds{all_gains, all_gains});
  return shorten(Scale::pass(gain, false, Scale::without(all, Odds{gain, gain})));
}

/// Fills in the fields. Calls `keep(v, all_gains)` for each spin, once it has its field.
template <class Scale, class Keep>
void set_fields(ScaledGraph<Scale>& scaled, const GainRuns& runs, const WalkHints& hints,
                int threads, const Keep& keep) {
  const Graph& graph = *scaled.graph;
  for_pieces(threads, graph.size(), kLightGrain, [&](Piece piece) {
    auto strength_of = runs.strengths_from(graph.first[piece.begin]);
    for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
      Odds all = Scale::kNeutral;
      for (const Arc arc : graph.arcs(v)) all = Scale::join(all, scaled.gains[strength_of(arc)]);
      scaled.field[v] = own_odds<Scale>(graph, hints.field_radius, v);
      keep(v, all[0]);
    }
  });
}

/// Fills in the links. `message_of(v, gain)` is the any_message() of v.
template <class Scale, class MessageOf>
void set_links(ScaledGraph<Scale>& scaled, const GainRuns& runs, int threads,
               const MessageOf& message_of) {
  const Graph& graph = *scaled.graph;
  for_pieces(threads, graph.to.size(), kLightGrain, [&](Piece piece) {
    auto strength_of = runs.strengths_from(static_cast<Arc>(piece.begin));
    for (auto arc = static_cast<Arc>(piece.begin); arc < piece.end; ++arc) {
      const std::uint32_t strength = strength_of(arc);
      const bool negative = graph.coupling[arc] < 0;
      const ShortOdds message = message_of(graph.to[arc], scaled.gains[strength][0]);
      scaled.links[arc] = {graph.to[arc], strength + (negative ? 1 : 0),
                           swapped_if(negative, message)};
    }
  });
}

template <class Scale>
ScaledGraph<Scale> scale_graph(const Graph& graph, Run& run, const WalkHints& hints) {
  const int threads = run.threads();
  const GainRuns runs(graph, threads);
  ScaledGraph<Scale> scaled{.graph = &graph,
                            .field = Buffer<Odds>(graph.size()),
                            .links = Buffer<WalkLink>(graph.to.size()),
                            .gains = Buffer<Odds>(2 * runs.size()),
                            .keys = make_keys(graph, hints, threads)};
  for_each_index(threads, runs.size(), [&](std::size_t i) {
    scaled.gains[2 * i] = Scale::of_field(std::abs(graph.coupling[runs.start(i)]));
    scaled.gains[2 * i + 1] = swapped(scaled.gains[2 * i]);
  });

  if (runs.size() == 1) {
    // All couplings have one size, so a spin sends the same to each of its neighbours.
    Buffer<ShortOdds> sent(graph.size());
    set_fields(scaled, runs, hints, threads, [&](Spin v, double all_gains) {
      sent[v] = any_message<Scale>(scaled.field[v], all_gains, scaled.gains[0][0]);
    });
    set_links(scaled, runs, threads, [&](Spin v, double /*gain*/) { return sent[v]; });
  } else {
    Buffer<double> all_gains(graph.size());
    set_fields(scaled, runs, hints, threads, [&](Spin v, double all) { all_gains[v] = all; });
    set_links(scaled, runs, threads, [&](Spin v, double gain) {
      return any_message<Scale>(scaled.field[v], all_gains[v], gain);
    });
  }
  if constexpr (std::is_same_v<Scale, SidedScale>) {
    set_guesses(
        scaled, [&](Spin v) { return lean_of(graph, hints, v); }, run);
  }
  return scaled;
}

/// Fills in what v, as a leaf in the open, sends to each of its neighbours. Each hears from all the
/// others: those before it in the row, and those `later`. That is linear in the degree, and joins
/// no more messages than a node of a tree does, so the same padding covers it.
template <class Scale>
void tabulate_leaf(ScaledGraph<Scale>& scaled, Spin v, std::vector<Odds>& later) {
  const Graph& graph = *scaled.graph;
  const std::span<const WalkLink> row(scaled.links.data() + graph.first[v], graph.degree(v));
  const auto gain = [&](const WalkLink& link) { return scaled.gains[link.strength()][0]; };
  const auto heard = [&](const WalkLink& link) {
    return Scale::lengthen(link.any_message, gain(link));
  };
  later.assign(row.size(), Scale::kNeutral);
  for (std::size_t i = row.size(); i-- > 1;) later[i - 1] = Scale::join(later[i], heard(row[i]));
  SpinFilter once = 0;   // The bits that a neighbour has...
  SpinFilter twice = 0;  // ...and that more than one has.
  for (const WalkLink& link : row) {
    twice |= once & filter_of(link.to);
    once |= filter_of(link.to);
  }
  Odds earlier = scaled.field[v];
  for (std::size_t i = 0; i < row.size(); ++i) {
    const Odds sent =
        Scale::pass(gain(row[i]), row[i].is_negative(), Scale::join(earlier, later[i]));
    const SpinFilter others = (once & ~filter_of(row[i].to)) | twice;
    scaled.open_leaves[graph.arc_between(row[i].to, v)] = {shorten(sent), others};
    earlier = Scale::join(earlier, heard(row[i]));
  }
}

}  // namespace

WalkGraph make_walk_graph(const Graph& graph, Run& run, const WalkHints& hints) {
  run.count(graph.extent() * kWalkArcWork);
  const std::size_t too_strong = count_where(run.threads(), graph.size(), [&](Spin v) {
    const double radius = hints.field_radius.empty() ? 0 : hints.field_radius[v];
    const double strength = graph.strength(v) + radius;
    if (strength <= OddsScale::kMaxCoupling) return false;
    bool is_over = strength > OddsScale::kMaxStrength;
    for (const Arc arc : graph.arcs(v))
      is_over |= std::abs(graph.coupling[arc]) > OddsScale::kMaxCoupling;
    return is_over;
  });
  if (too_strong > 0) return scale_graph<LogOddsScale>(graph, run, hints);
  if (hints.sided) return scale_graph<SidedScale>(graph, run, hints);
  return scale_graph<OddsScale>(graph, run, hints);
}

void tabulate_open_leaves(WalkGraph& graph, Run& run) {
  const auto tabulate = [&]<class Scale>(ScaledGraph<Scale>& scaled) {
    if (!scaled.open_leaves.empty()) return;
    const Graph& plain = *scaled.graph;
    scaled.open_leaves.resize(plain.to.size());
    for_pieces(run.threads(), plain.size(), 1024, [&](Piece piece) {
      if (run.should_stop()) return;
      std::vector<Odds> later;
      for (auto v = static_cast<Spin>(piece.begin); v < piece.end; ++v) {
        tabulate_leaf(scaled, v, later);
      }
    });
    if (run.stopped()) scaled.open_leaves.clear();
    run.count(plain.extent() * kWalkArcWork);
  };
  if (auto* odds = std::get_if<ScaledGraph<OddsScale>>(&graph)) tabulate(*odds);
  if (auto* log_odds = std::get_if<ScaledGraph<LogOddsScale>>(&graph)) tabulate(*log_odds);
}

double work_per_node(const Graph& graph, const Run& run) {
  const double squares = sum_of_squared_degrees(graph, run.threads());
  const double links = squares / static_cast<double>(graph.to.size() + 1);
  return run.tuning<WalkTuning>().node_work + kTreeLinkWork * links;
}

}  // namespace spinbound
