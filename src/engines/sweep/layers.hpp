// A graph cut into layers, with edges only within a layer and between one layer and the next. Each
// layer is a frontier of the sweep, and its spins stand on a line.
#pragma once

#include <bit>
#include <vector>

#include "base/numeric/bits.hpp"
#include "model/graph.hpp"

namespace spinbound {

/// A function of a layer's spins that is a sum of one small table for each: see Site.
using LayerTable = std::vector<double>;

/// A spin in its layer. A pass along the line remembers a spin for as long as it has a *link* to
/// one that is still to come. Neighbours on the line are linked, and so are the ends of an edge.
/// The values that are remembered make a *state*: one bit each, 1 for +1, the latest at the top.
struct Site {
  Spin spin;
  std::uint32_t reach;          ///< The last site that it is linked to.
  std::uint32_t memory = 0;     ///< The number of spins that are remembered on arriving here.
  std::uint32_t kept = 0;       ///< Marks those of them that are remembered on leaving.
  std::uint32_t kept_bits = 0;  ///< Their number.
  std::uint32_t table = 0;      ///< Where its entries start in a LayerTable.

  [[nodiscard]] std::uint32_t states() const { return 1U << memory; }
  /// The number of states on leaving that have one given value of this spin.
  [[nodiscard]] std::uint32_t kept_states() const { return 1U << kept_bits; }
  [[nodiscard]] std::uint32_t entry(std::uint32_t state, std::uint32_t value) const {
    return table + state + value * states();
  }
  [[nodiscard]] std::uint32_t next(std::uint32_t state, std::uint32_t value) const {
    return extract_bits(state, kept) + value * kept_states();
  }
};

struct Layer {
  std::vector<Site> sites;
  std::uint32_t entries = 0;  ///< Of a LayerTable.
};

/// The spins of each layer, in the order of its line.
using Lines = std::vector<std::vector<Spin>>;

/// In which a pass goes through the layers.
enum class Way : std::uint8_t { kForward, kBackward };

inline Way opposite(Way way) { return way == Way::kForward ? Way::kBackward : Way::kForward; }
inline std::uint32_t next_layer(std::uint32_t layer, Way way) {
  return way == Way::kForward ? layer + 1 : layer - 1;
}

class Layers {
 public:
  /// No pass remembers more spins of one layer.
  static constexpr std::uint32_t kMaxMemory = 12;
  static constexpr std::uint32_t kNowhere = -1;

  /// Adds an empty layer at either end. Spins that are in no line are left out of the model, with
  /// their edges. Sites up to `span` apart on a line are linked. The graph must outlive this
  /// object.
  Layers(const Graph& graph, const Lines& lines, std::uint32_t span = 1);

  /// False if a layer needs more than kMaxMemory. Nothing else may then be called.
  [[nodiscard]] bool is_valid() const { return valid_; }

  /// Puts the layers in the opposite order. Each keeps its line, and so its tables.
  void reverse();
  [[nodiscard]] Lines lines() const;
  [[nodiscard]] std::uint32_t span() const { return span_; }

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] std::uint32_t size() const { return layers_.size(); }
  [[nodiscard]] const Layer& operator[](std::uint32_t layer) const { return layers_[layer]; }
  /// The steps that a pass has taken on reaching a layer. It is also the layer after so many steps.
  [[nodiscard]] std::uint32_t steps_to(std::uint32_t layer, Way way) const {
    return way == Way::kForward ? layer : size() - 1 - layer;
  }

  /// The index of the spin's site, if it is in this layer, and otherwise kNowhere.
  [[nodiscard]] std::uint32_t site_in(std::uint32_t layer, Spin v) const {
    return place_[v].layer == layer ? place_[v].site : kNowhere;
  }
  [[nodiscard]] bool holds(Spin v) const { return place_[v].layer != kNowhere; }

  /// The fields of a layer and the couplings within it, times `beta`.
  [[nodiscard]] LayerTable terms(std::uint32_t layer, double beta) const;
  /// Those terms less `gauge`. Two messages from opposite sides, one in either gauge, give Z as the
  /// plain inner product of their chains.
  [[nodiscard]] LayerTable dual(std::uint32_t layer, double beta, const LayerTable& gauge) const;

 private:
  struct Place {
    std::uint32_t layer = kNowhere;
    std::uint32_t site = 0;
  };

  void link(std::uint32_t layer);
  void lay_out_tables(Layer& layer);

  const Graph& graph_;
  std::uint32_t span_;
  std::vector<Layer> layers_;
  std::vector<Place> place_;  // For each spin.
  bool valid_ = true;         // See is_valid().
};

/// -1 or +1, for one bit of a state.
inline int sign_of(std::uint32_t state, std::uint32_t bit = 0) {
  return ((state >> bit) & 1) != 0 ? 1 : -1;
}

}  // namespace spinbound
