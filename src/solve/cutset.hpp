// The heart of `auto`: pin a cutset, eliminate the rest, and certify the cutset on the walk tree.
//
// The surest spins are pinned: their terms are tiny, and they break the graph into clusters of weak
// spins, on which walks would be slow but elimination is quick.
#pragma once

#include <optional>

#include "solve/pin_order.hpp"
#include "solve/remainder.hpp"
#include "walk/terms.hpp"

namespace spinbound {

/// How much to spend on a cutset before any term is certified.
struct CutsetEffort {
  int belief_rounds;
  PilotEffort pilot;
  double free_share;  ///< The share of spins that is not pinned outright; may be 0.
  RemainderRequest remainder;
  bool sided = false;  ///< See walk/sided.hpp.
};

class Cutset {
 public:
  /// `goal` is the width wanted for ln Z. The graph must outlive this object.
  Cutset(const Graph& graph, const CutsetEffort& effort, double goal, Run& run);
  Cutset(const Cutset&) = delete;
  Cutset& operator=(const Cutset&) = delete;

  [[nodiscard]] TermSum& terms() { return *terms_; }
  /// kNeverPinned for the spins that were eliminated.
  [[nodiscard]] const PinOrder& order() const { return order_; }

  /// Finite and valid once the terms have been refined, however briefly.
  [[nodiscard]] Interval log_z() const { return pinned_log_z_ + terms_->total(); }
  /// NaN unless the walk is sided.
  [[nodiscard]] double guess() const { return pinned_log_z_.middle() + terms_->guess(); }

  /// What elimination cost, in Plan::work.
  [[nodiscard]] double work() const { return work_; }

 private:
  std::optional<WalkGraph> walk_;
  PinOrder order_;
  Interval pinned_log_z_;
  double work_ = 0;
  std::optional<TermSum> terms_;
};

}  // namespace spinbound
