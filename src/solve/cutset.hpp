// The heart of `auto`: pin a cutset, eliminate the rest, and certify the cutset on the walk tree.
//
// The surest spins are pinned: their terms are tiny, and they break the graph into clusters of weak
// spins, on which walks would be slow but elimination is quick.
#pragma once

#include <optional>

#include "walk/terms.hpp"

namespace spinbound {

/// How much to spend on a cutset before any term is certified.
struct CutsetEffort {
  int belief_rounds;
  std::size_t pilot_nodes;
  double free_share;  ///< The share of spins that is not pinned outright; may be 0.
  int width;          ///< Of the widest table.
};

class Cutset {
 public:
  /// `goal` is the width wanted for ln Z. The graphs must outlive this object.
  Cutset(const Graph& graph, LazyWalkGraph& walk, const CutsetEffort& effort, double goal,
         Run& run);
  Cutset(const Cutset&) = delete;
  Cutset& operator=(const Cutset&) = delete;

  [[nodiscard]] TermSum& terms() { return *terms_; }

  /// Finite and valid once the terms have been refined, however briefly.
  [[nodiscard]] Interval log_z() const { return pinned_log_z_ + terms_->total(); }

  /// What elimination cost, in Plan::work.
  [[nodiscard]] double work() const { return work_; }

 private:
  PinOrder order_;
  Interval pinned_log_z_;
  double work_ = 0;
  std::optional<TermSum> terms_;
};

}  // namespace spinbound
