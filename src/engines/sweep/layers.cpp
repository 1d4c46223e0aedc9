#include "engines/sweep/layers.hpp"

#include <cassert>
#include <stdexcept>

namespace spinbound {
namespace {

/// Where several sheets of a lattice share a line, a spin's like stands at most this far back.
constexpr std::uint32_t kSheets = 4;

bool share_a_neighbour(const Graph& graph, Spin u, Spin v) {
  return std::ranges::find_first_of(graph.neighbours(u), graph.neighbours(v)) !=
         graph.neighbours(u).end();
}

/// Updates the list of remembered sites on leaving `site`, and returns Site::kept.
std::uint32_t leave(const Layer& layer, std::uint32_t site, std::vector<std::uint32_t>& memory) {
  std::uint32_t kept = 0;
  for (std::size_t bit = 0; bit < memory.size(); ++bit) {
    kept |= layer.sites[memory[bit]].reach > site ? 1U << bit : 0;
  }
  std::erase_if(memory, [&](std::uint32_t earlier) { return layer.sites[earlier].reach <= site; });
  memory.push_back(site);
  return kept;
}

}  // namespace

Layers::Layers(const Graph& graph, const Lines& lines, std::uint32_t span)
    : graph_(graph), span_(span), layers_(lines.size() + 2), place_(graph.size()) {
  for (std::uint32_t layer = 1; layer <= lines.size() && valid_; ++layer) {
    std::vector<Site>& sites = layers_[layer].sites;
    sites.reserve(lines[layer - 1].size());
    const std::uint32_t last = lines[layer - 1].size() - 1;
    for (const Spin v : lines[layer - 1]) {
      assert(!holds(v));
      const auto site = static_cast<std::uint32_t>(sites.size());
      place_[v] = {layer, site};
      sites.push_back({v, std::max(site + 1, std::min(site + span, last))});
    }
    link(layer);
    lay_out_tables(layers_[layer]);
  }
}

void Layers::reverse() {
  std::reverse(layers_.begin(), layers_.end());
  for (Place& place : place_)
    place.layer = place.layer == kNowhere ? kNowhere : size() - 1 - place.layer;
}

Lines Layers::lines() const {
  Lines lines(size() - 2);
  for (std::size_t line = 0; line < lines.size(); ++line) {
    for (const Site& site : layers_[line + 1].sites) lines[line].push_back(site.spin);
  }
  return lines;
}

void Layers::link(std::uint32_t layer) {
  std::vector<Site>& sites = layers_[layer].sites;
  for (std::uint32_t site = 0; site < sites.size(); ++site) {
    const Spin v = sites[site].spin;
    bool linked = false;
    const auto link_to = [&](std::uint32_t earlier) {
      sites[earlier].reach = std::max(sites[earlier].reach, site);
      linked = true;
    };
    for (const Spin u : graph_.neighbours(v)) {
      if (holds(u) && place_[u].layer + 1 < layer) throw std::logic_error("an edge skips a layer");
      if (site_in(layer, u) < site) link_to(site_in(layer, u));
    }
    // On a diagonal no edge joins two sites. The gauge still needs the closest pairs.
    for (std::uint32_t back = 1; !linked && back <= std::min(site, kSheets); ++back) {
      if (share_a_neighbour(graph_, sites[site - back].spin, v)) link_to(site - back);
    }
  }
}

void Layers::lay_out_tables(Layer& layer) {
  std::vector<std::uint32_t> memory;
  for (std::uint32_t index = 0; index < layer.sites.size() && valid_; ++index) {
    Site& site = layer.sites[index];
    site.memory = memory.size();
    site.table = layer.entries;
    site.kept = leave(layer, index, memory);
    site.kept_bits = memory.size() - 1;
    layer.entries += 2 * site.states();
    valid_ = memory.size() <= kMaxMemory;
  }
}

LayerTable Layers::terms(std::uint32_t layer, double beta) const {
  const Layer& line = layers_[layer];
  LayerTable table(line.entries);
  std::vector<std::uint32_t> memory;
  for (std::uint32_t index = 0; index < line.sites.size(); ++index) {
    const Site& site = line.sites[index];
    double* const plus = &table[site.entry(0, 1)];
    std::fill_n(plus, site.states(), graph_.field[site.spin]);
    for (const Arc arc : graph_.arcs(site.spin)) {
      const std::uint32_t other = site_in(layer, graph_.to[arc]);
      if (other >= index) continue;
      const std::uint32_t bit = std::ranges::find(memory, other) - memory.begin();
      for (std::uint32_t state = 0; state < site.states(); ++state) {
        plus[state] += graph_.coupling[arc] * sign_of(state, bit);
      }
    }
    for (std::uint32_t state = 0; state < site.states(); ++state) {
      plus[state] *= beta;
      table[site.entry(state, 0)] = -plus[state];
    }
    leave(line, index, memory);
  }
  return table;
}

LayerTable Layers::dual(std::uint32_t layer, double beta, const LayerTable& gauge) const {
  LayerTable table = terms(layer, beta);
  for (std::size_t i = 0; i < table.size(); ++i) table[i] -= gauge[i];
  return table;
}

}  // namespace spinbound
