#include "engines/sweep/transfer.hpp"

#include <cassert>

namespace spinbound {

void Transfer::Side::start(const Layers& layers, std::uint32_t own_layer,
                           std::uint32_t other_layer) {
  layer = own_layer;
  sites = layers[layer].sites;
  needed_until.assign(sites.size(), 0);
  for (std::size_t site = 0; site < sites.size(); ++site) {
    for (const Spin u : layers.graph().neighbours(sites[site].spin)) {
      const std::uint32_t across = layers.site_in(other_layer, u);
      if (across != Layers::kNowhere) needed_until[site] = std::max(needed_until[site], across + 1);
    }
  }
  carried.clear();
  next = 0;
}

std::uint32_t Transfer::Side::needed(std::uint32_t own_next, std::uint32_t other_next) const {
  std::uint32_t mask = 0;
  for (std::size_t bit = 0; bit < carried.size(); ++bit) {
    const std::uint32_t site = carried[bit];
    const bool linked = sites[site].reach >= own_next && own_next < sites.size();
    mask |= linked || needed_until[site] > other_next ? 1U << bit : 0;
  }
  return mask;
}

Carried Transfer::Side::keep(std::uint32_t mask) {
  const auto bits = static_cast<std::uint32_t>(carried.size());
  std::uint32_t count = 0;
  for (std::size_t bit = 0; bit < carried.size(); ++bit) {
    if (((mask >> bit) & 1) != 0) carried[count++] = carried[bit];
  }
  carried.resize(count);
  return {bits, mask, count};
}

int Transfer::carried_after(const Side& own, const Side& other) {
  return 1 + std::popcount(own.needed(own.next + 1, other.next)) +
         std::popcount(other.needed(other.next, own.next + 1));
}

bool Transfer::should_write() const {
  if (old_.is_done() || new_.is_done()) return old_.is_done();
  // In a tie, the line that carries fewer spins is the one that lags.
  return std::pair(carried_after(new_, old_), new_.carried.size()) <
         std::pair(carried_after(old_, new_), old_.carried.size());
}

bool Transfer::plan(const Layers& layers, std::uint32_t from, std::uint32_t to) {
  assert(from + 1 == to || to + 1 == from);
  old_.start(layers, from, to);
  new_.start(layers, to, from);
  positions_.clear();
  edges_.clear();
  while (!old_.is_done() || !new_.is_done()) {
    add_position(layers, should_write());
    if (old_.carried.size() + new_.carried.size() > Layers::kMaxMemory) return false;
  }
  return true;
}

void Transfer::add_position(const Layers& layers, bool writes) {
  Side& own = writes ? new_ : old_;
  Position position{.writes = writes, .site = own.next};
  for (std::size_t bit = 0; bit < own.carried.size(); ++bit) {
    position.memory |= own.sites[own.carried[bit]].reach >= own.next ? 1U << bit : 0;
  }
  assert(std::cmp_equal(std::popcount(position.memory), own.sites[own.next].memory));

  position.first_edge = edges_.size();
  for (const Arc arc : layers.graph().arcs(own.sites[own.next].spin)) {
    for (const Side* side : {&old_, &new_}) {
      const std::uint32_t site = layers.site_in(side->layer, layers.graph().to[arc]);
      if (site >= side->next) continue;
      const std::uint32_t bit = std::ranges::find(side->carried, site) - side->carried.begin();
      assert(bit < side->carried.size());
      edges_.push_back({arc, bit, side == &new_});
    }
  }
  position.last_edge = edges_.size();

  ++own.next;
  position.read = old_.keep(old_.needed(old_.next, new_.next));
  position.written =
      new_.keep(writes ? new_.needed(new_.next, old_.next) : (1U << new_.carried.size()) - 1);
  own.carried.push_back(position.site);
  positions_.push_back(position);
}

double Transfer::cost() const {
  double total = 0;
  for (const Position& position : positions_) {
    const double parts = position.next_parts();
    total += position.next_blocks() * parts * parts;
  }
  return total;
}

}  // namespace spinbound
