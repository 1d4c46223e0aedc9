// One cutset: pin it, eliminate the rest, and certify the pins on the walk tree.
//
// The surest spins are pinned: their terms are tiny, and they break the graph into clusters of weak
// spins, on which walks would be slow but elimination is quick. For any choice of pins,
//
//     ln Z = ln Z(given the pins) + sum over the pins of -ln P(its value | the pins before it).
#pragma once

#include <optional>

#include "engines/walk/pin_order.hpp"
#include "engines/walk/terms.hpp"
#include "methods/cutset/remainder.hpp"
#include "methods/cutset/tuning.hpp"
#include "methods/cutset/windows.hpp"

namespace spinbound {

class Cutset {
 public:
  /// `goal` is the width wanted for ln Z. Each cluster goes to `solver`, if there is one, with
  /// memory for conditionals. Any `islands` are cut off and solved apart. The graph must outlive
  /// this object.
  Cutset(const Graph& graph, const CutsetLevel& level, double goal, Run& run,
         const std::optional<ClusterSolver>& solver = {}, const Islands* islands = nullptr);
  Cutset(const Cutset&) = delete;
  Cutset& operator=(const Cutset&) = delete;

  /// False if the run was stopped first. Nothing else may then be called.
  [[nodiscard]] bool is_made() const { return terms_.has_value(); }

  [[nodiscard]] TermSum& terms() { return *terms_; }
  [[nodiscard]] const TermSum& terms() const { return *terms_; }
  /// kNeverPinned for the spins that were eliminated.
  [[nodiscard]] const PinOrder& order() const { return order_; }

  /// Finite and valid once the terms have been grown, however little.
  [[nodiscard]] Interval log_z() const { return pinned_log_z_ + terms_->total(); }
  /// NaN unless the walk is sided.
  [[nodiscard]] double guess() const { return pinned_log_z_.middle() + terms_->guess(); }

  void set_goal(double goal) { terms_->set_goal(share_beside(goal, pinned_log_z_)); }
  /// A guess, for this width of log_z().
  [[nodiscard]] double nodes_to_reach(double width) const {
    return terms_->nodes_to_reach(share_beside(width, pinned_log_z_));
  }
  /// False if some cluster did not fit in memory, and has only rough bounds.
  [[nodiscard]] bool is_eliminated() const { return eliminated_; }
  /// kOverBudget while a further pass would help.
  [[nodiscard]] Ending ending() const;
  [[nodiscard]] bool is_easier_than(const Cutset& other) const;

  /// What the elimination took, in the units of Run::work.
  [[nodiscard]] double table_work() const { return table_work_; }

 private:
  std::optional<WalkGraph> walk_;
  PinOrder order_;
  Interval pinned_log_z_;    // ln Z given the pins.
  bool eliminated_ = false;  // See is_eliminated().
  double table_work_ = 0;
  std::optional<Windows> windows_;  // Refers to order_.
  std::optional<TermSum> terms_;    // Refers to walk_, order_ and windows_.
};

}  // namespace spinbound
