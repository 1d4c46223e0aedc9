// Chooses the spins of a window: those through which a boundary could move its centre the most.
//
// A boundary of +1 misleads only by overturning spins that are really -1. Spins that are +1 anyway
// can stay outside at little loss, so each side gets a window of its own. With half as many spins
// to a volume, it reaches far further at the same width.
#pragma once

#include "engines/eliminate/min_degree.hpp"
#include "engines/walk/weights.hpp"
#include "methods/cutset/tuning.hpp"

namespace spinbound {

class WindowShape {
 public:
  /// All arguments must outlive this object.
  WindowShape(const Graph& graph, const PinOrder& pins, std::span<const float> beliefs, Run& run);

  /// For a boundary of `side`, among the spins that are free in the term of `centre`.
  void choose(Spin centre, int side, const WindowRung& rung);

  /// Without the centre.
  [[nodiscard]] std::span<const Spin> spins() const { return spins_; }
  [[nodiscard]] bool holds(Spin v) const { return place_[v] < spins_.size(); }
  /// On spins(), in their order. Its fields are the caller's to set.
  [[nodiscard]] Graph& graph() { return part_; }
  /// Of elimination, for graph(), within the width of the rung.
  [[nodiscard]] const std::vector<Spin>& order() const { return order_; }

 private:
  /// Lists the spins, those that matter most first.
  void rank(Spin centre, int side, std::size_t most);
  /// Keeps about as many of the first as the width allows.
  void fit(int width);
  /// Keeps all but those that would make it too wide. That costs more, and reaches further.
  void fit_with_holes(const WindowRung& rung);
  /// Makes part_ the graph on the first spins.
  void load(std::size_t count);

  const Graph& graph_;
  const PinOrder& pins_;
  std::span<const float> beliefs_;
  Run& run_;
  MinDegree min_degree_;
  std::vector<Spin> spins_;
  Buffer<Spin> place_;  // In spins_, for each spin of the graph; kNoSpin outside.
  Buffer<float> pull_;  // While ranking: how much the listed neighbours matter. Otherwise 0.
  Graph part_;
  std::vector<Spin> order_;
};

}  // namespace spinbound
