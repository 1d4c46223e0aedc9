#include "engines/walk/grove.hpp"

#include <bit>
#include <cassert>

#include "engines/walk/tree.hpp"

namespace spinbound {
namespace {

/// Of one node, and of one look at a leaf in search of a cycle.
constexpr double kGroveNodeWork = 30;
constexpr double kLookWork = 1.5;
/// A fork that took this many steps to find all its cycles keeps its leaves as they are.
constexpr std::size_t kMostStepsBack = 32;
/// A tree ends once no leaf owns this share of its width.
constexpr float kLeastLeafShare = 1e-4F;

/// Of two numbers that are not negative. As floats, GCC would compare them with a branch.
float larger_size(float a, float b) {
  return std::bit_cast<float>(
      std::max(std::bit_cast<std::uint32_t>(a), std::bit_cast<std::uint32_t>(b)));
}

}  // namespace

/// The branches of a fork, added up.
struct Grove::Tally {
  Odds odds;
  float best;   // Of their priorities.
  float total;  // Of their spreads.
};

Grove::Grove(const ScaledGraph<OddsScale>& scaled, std::size_t nodes)
    : WalkArrays(scaled),
      room_(nodes),
      branches_(nodes),
      forks_(nodes),
      visits_(nodes),
      buds_(nodes),
      crowded_(nodes) {
  static_assert(kNodeBytes == sizeof(Branch) + sizeof(Fork) + sizeof(Visit) + sizeof(Bud) + 4);
  assert(scaled.open_leaves.size() == scaled.links.size());
}

[[gnu::flatten]] double Grove::grow(std::span<Seedling> seedlings) {
  branches_.size = forks_.size = roots_ = looks_ = 0;
  is_full_ = false;
  while (roots_ < seedlings.size() && make_room_for(seedlings[roots_].root))
    plant(seedlings[roots_].root);
  while (start_pass(seedlings)) {
    const std::size_t before = forks_.size;
    take_pass();
    if (forks_.size == before) break;
  }
  return static_cast<double>(branches_.size) * kGroveNodeWork +
         static_cast<double>(looks_) * kLookWork;
}

/// Whether there is room for a fork at v. After one refusal, there is none for any.
bool Grove::make_room_for(Spin v) {
  if (roots_ + branches_.size + degree(v) >= room_) is_full_ = true;
  return !is_full_;
}

void Grove::plant(Spin root) {
  const auto first = static_cast<std::uint32_t>(branches_.size);
  const auto index = static_cast<std::uint32_t>(roots_++);
  forks_.push_if(true, {filter_of(root), root, kNoFork, 0, first, degree(root), 1});
  for (Arc arc = first_[root]; arc < first_[root + 1]; ++arc)
    set_leaf(branches_.size++, index, arc, open_leaves_[arc].message);
}

/// Tells the seedlings what is known, and lists the roots that are to grow. Returns whether any is.
bool Grove::start_pass(std::span<Seedling> seedlings) {
  visits_.size = 0;
  for (std::uint32_t root = 0; root < roots_; ++root) {
    Seedling& seedling = seedlings[root];
    const Tally tally = tally_of<kUsualDegree>(forks_[root]);
    seedling.plus = OddsScale::probability(tally.odds);
    const double width = seedling.plus.width();
    // The last pass aims at the goal, not far past it.
    const auto step = static_cast<float>(seedling.goal / (width + kUnderflow));
    const float least = tally.best * larger(kExpansionStep, 0.8F * std::min(step, 1.0F));
    visits_.push_if((width > seedling.goal) & (tally.best > kLeastLeafShare * tally.total),
                    {root, 1 / (least + kTinySpread)});
  }
  return visits_.size > 0 && !is_full_;
}

void Grove::take_pass() {
  const std::size_t roots = visits_.size;
  for (std::size_t next = 0; next < visits_.size;) {
    buds_.size = 0;
    for (; next < roots; ++next) find_buds<kUsualDegree>(visits_[next]);
    for (; next < visits_.size; ++next) find_buds<kUsualDegree - 1>(visits_[next]);
    expand_buds();
  }
  for (std::size_t i = visits_.size; i-- > roots;) send_up(forks_[visits_[i].fork]);
}

/// Lists the branches that matter: the forks for a visit, and the leaves as buds.
template <std::uint32_t kUsual>
void Grove::find_buds(Visit visit) {
  const Fork& fork = forks_[visit.fork];
  const std::uint32_t first = fork.first;
  const float scale = visit.scale * fork.shrink;
  repeat<kUsual>(fork.count, [&](std::uint32_t i) {
    const std::uint32_t below = branches_[first + i].fork;
    const bool is_leaf = below >= kLeaf;
    const bool matters = branches_[first + i].priority * scale >= 1;
    visits_.push_if(matters & !is_leaf, {below, scale});
    buds_.push_if(matters & is_leaf, {first + i, scale});
  });
}

/// In several short loops, whose turns the processor overlaps better than those of one long one.
void Grove::expand_buds() {
  const std::size_t old = forks_.size;
  crowded_.size = 0;
  for (std::size_t i = 0; i < buds_.size; ++i) prefetch_row(to_[branches_[buds_[i].branch].arc]);
  for (std::size_t i = 0; i < buds_.size; ++i) sprout(buds_[i].branch);
  for (std::size_t i = 0; i < crowded_.size; ++i) close_cycles(forks_[crowded_[i]]);
  for (std::size_t i = old; i < forks_.size; ++i) send_up(forks_[i]);
  // The buds that found room are the first ones.
  for (auto fork = static_cast<std::uint32_t>(old); fork < forks_.size; ++fork) {
    const Bud bud = buds_[fork - old];
    visits_.push_if(branches_[bud.branch].priority * bud.scale >= 1, {fork, bud.scale});
  }
}

[[gnu::always_inline]] inline void Grove::prefetch_row(Spin v) const {
  __builtin_prefetch(field_ + v);
  __builtin_prefetch(to_ + first_[v]);
  __builtin_prefetch(links_ + first_[v]);
  __builtin_prefetch(open_leaves_ + first_[v]);
  __builtin_prefetch(links_ + first_[v + 1] - 1);
  __builtin_prefetch(open_leaves_ + first_[v + 1] - 1);
}

/// Makes the bud a fork, with a leaf for each onward neighbour, even one that is on the walk.
void Grove::sprout(std::uint32_t bud) {
  const Arc stem = branches_[bud].arc;
  const Spin v = to_[stem];
  if (!make_room_for(v)) return;
  const std::uint32_t above = branches_[bud].fork - kLeaf;
  const auto index = static_cast<std::uint32_t>(forks_.size);
  const Spin parent = forks_[above].spin;
  const SpinFilter before = forks_[above].walk;  // It lacks v, as does what is beyond a leaf of v.
  const Arc row = first_[v];
  const std::uint32_t count = degree(v) - 1;
  const auto first = static_cast<std::uint32_t>(branches_.size);
  repeat<kUsualDegree - 1>(count, [&](std::uint32_t i) {
    // Rows are sorted, so this steps over the parent.
    const Arc arc = row + i + (to_[row + i] >= parent ? 1 : 0);
    const bool is_open = (open_leaves_[arc].beyond & before) == 0;
    set_leaf(first + i, index, arc,
             choose(is_open, open_leaves_[arc].message, links_[arc].any_message));
  });
  branches_.size += count;
  branches_[bud].fork = index;
  forks_.push_if(true, {before | filter_of(v), v, above, bud, first, count, 0});
  crowded_.push_if((open_leaves_[stem].beyond & before) != 0, index);
}

/// Pins those leaves of a new fork that are on its walk.
void Grove::close_cycles(const Fork& fork) {
  const SpinFilter neighbours = open_leaves_[branches_[fork.branch].arc].beyond;
  Branch* const leaves = &branches_[fork.first];
  std::size_t steps = 0;
  for (const Fork* next = &forks_[fork.parent]; next->parent != kNoFork; ++steps) {
    const Fork& earlier = forks_[next->parent];
    if ((earlier.walk & neighbours) == 0) break;
    std::uint32_t place = 0;  // Of the earlier spin among the leaves, counted from 1.
    repeat<kUsualDegree - 1>(fork.count, [&](std::uint32_t i) {
      place += to_[leaves[i].arc] == earlier.spin ? i + 1 : 0;
    });
    if (place > 0) {
      Branch& leaf = leaves[place - 1];
      const WalkLink& link = links_[leaf.arc];
      const std::uint32_t opening =
          edge_key(keys_[next->spin], links_[branches_[next->branch].arc]);
      leaf.message = gains_[link.gain ^ closes_as_minus(opening, edge_key(keys_[fork.spin], link))];
      leaf.spread = leaf.priority = 0;
    }
    next = &earlier;
  }
  looks_ += steps * fork.count;
  if (steps < kMostStepsBack) return;
  for (Branch& leaf : std::span(leaves, fork.count)) leaf.priority = 0;
}

void Grove::set_leaf(std::size_t branch, std::uint32_t parent, Arc arc, ShortOdds message) {
  const float spread = OddsScale::spread(message);
  branches_[branch] = {OddsScale::lengthen(message, 0), spread, spread, arc, parent + kLeaf};
}

template <std::uint32_t kUsual>
Grove::Tally Grove::tally_of(const Fork& fork) const {
  Tally tally{field_[fork.spin], 0, kTinySpread};
  repeat<kUsual>(fork.count, [&](std::uint32_t i) {
    const Branch& branch = branches_[fork.first + i];
    tally.odds = OddsScale::join(tally.odds, branch.message);
    tally.best = larger_size(tally.best, branch.priority);
    tally.total += branch.spread;
  });
  return tally;
}

/// Brings the fork's own branch up to date with those below it.
void Grove::send_up(Fork& fork) {
  const Tally tally = tally_of<kUsualDegree - 1>(fork);
  Branch& own = branches_[fork.branch];
  const WalkLink& link = links_[own.arc];
  const Odds message = OddsScale::pass(gains_[link.strength()][0], link.is_negative(), tally.odds);
  const float spread = OddsScale::spread(message);
  const float shrink = spread / tally.total;
  fork.shrink = shrink;
  own.message = message;
  own.spread = spread;
  own.priority = shrink * tally.best;
}

}  // namespace spinbound
