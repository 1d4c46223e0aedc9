// The paper's telescoping product, with intervals. For any spins v_1, v_2, ... and any values,
//
//     ln Z = ln Z(all of them pinned) + sum over i of -ln P(v_i has its value | v_1 .. v_i-1 do).
//
// This file encloses that sum of terms. It works in passes: in each, every tree grows until
// no leaf owns more than a common floor of its width, so a node buys as much in one tree as in any
// other. Width and cost go as powers of the floor, which tells us where the last pass should aim.
#pragma once

#include <array>
#include <functional>

#include "base/runtime/run.hpp"
#include "engines/walk/tuning.hpp"
#include "engines/walk/weights.hpp"

namespace spinbound {

/// Another way to bound one term, in rungs of rising cost. It is tried on a term whose tree is
/// about to cost as much as a rung. Once it has done better, it keeps the term until its rungs run
/// out.
class TermHelper {
 public:
  virtual ~TermHelper() = default;

  /// The cost of a rung, in tree nodes; infinite after the last.
  [[nodiscard]] virtual double nodes_at(std::size_t rung) const = 0;
  /// Called before a pass in which term() may be.
  virtual void prepare() = 0;
  /// Certain bounds, of which the upper may be infinite. Calls with different workers overlap.
  [[nodiscard]] virtual Interval term(Spin v, std::size_t rung, int worker) = 0;
};

/// The width that terms may have, for `width` in their sum with `rest`. If rounding has taken most
/// of it, the terms go as far as is still of use.
inline double share_beside(double width, Interval rest) {
  return std::max(width - 2 * rest.width(), rest.width() / 16);
}

class TermSum {
 public:
  /// `spins` are those that have a pin code, and `goal` is a width that is good enough for their
  /// sum. The graph and the order must outlive this object, and no other may use the graph
  /// meanwhile.
  TermSum(WalkGraph& graph, const PinOrder& pins, Buffer<Spin> spins, double goal, Run& run);

  using OnBatch = std::function<void()>;

  /// What the next pass is expected to take and to give.
  struct Pass {
    double nodes;
    double width;
  };

  /// Gives every term its first bounds, and makes passes until it has made `nodes` nodes. They are
  /// long ones if the goal is within `budget` nodes. `on_batch` is called when total() has changed.
  void grow_to(
      double nodes, double budget, const OnBatch& on_batch = [] {});
  /// The same, but it goes on to the goal for as long as that is within the budget.
  void refine(
      double nodes, double budget, const OnBatch& on_batch = [] {});
  /// One pass, after either of those. It is a long one if the goal is within `budget` nodes.
  void take_pass(double budget, const OnBatch& on_batch);
  [[nodiscard]] Pass next_pass(double budget) const;

  /// Before the first pass. It must outlive this object.
  void set_helper(TermHelper& helper);
  void set_goal(double goal) { goal_ = goal; }
  /// kOverBudget while a further pass would help.
  [[nodiscard]] Ending ending() const;

  /// Finite and valid after grow_to() or refine().
  [[nodiscard]] Interval total() const { return total_; }
  /// NaN unless the walk is sided.
  [[nodiscard]] double guess() const { return all_.guess; }
  [[nodiscard]] std::span<const Spin> spins() const { return spins_; }
  [[nodiscard]] Interval term(std::size_t i) const { return {terms_[i].lo, terms_[i].hi}; }
  [[nodiscard]] double nodes() const { return nodes_; }
  /// A guess at the nodes that it still takes to reach this width.
  [[nodiscard]] double nodes_to_reach(double width) const;
  [[nodiscard]] double nodes_to_go() const { return nodes_to_reach(goal_); }
  /// The same, but if the goal has been met, the size of the trees that met it.
  [[nodiscard]] double last_pass_to_goal() const { return done() ? all_.size : nodes_to_go(); }
  /// Whether larger trees hardly tighten the terms.
  [[nodiscard]] bool is_saturated() const { return cost_exponent_ == kMaxCostExponent; }
  [[nodiscard]] bool is_easier_than(const TermSum& other) const;

 private:
  static constexpr std::size_t kBatches = 32;
  static constexpr double kMaxCostExponent = 2;

  struct Term {
    double lo;          // The best lower bound that any of its trees gave.
    double hi;          // The best upper bound.
    float guess;        // From its last tree.
    float priority;     // Of that tree: 0 if it is complete, and otherwise see the two below.
    float size;         // Of that tree.
    std::uint8_t rung;  // The helper's next.
    bool is_helped;     // If so, the priority and the size are what a tree would have in its place.
  };
  /// In place of a priority, for a tree that can go no further.
  static constexpr float kFilledMemory = -1;
  static constexpr float kTooDeep = -2;

  struct Totals {
    Sum lo;                            // Of the terms' lower bounds.
    Sum hi;                            // Of their upper bounds.
    double guess = 0;                  // Of their guesses.
    double nodes = 0;                  // Made in the last pass.
    double size = 0;                   // Of every term's last tree.
    std::size_t due = 0;               // The terms for which the helper is next.
    std::size_t open = 0;              // The terms that a larger tree would tighten.
    Ending stuck = Ending::kRounding;  // Why the others are as wide as they are.

    void operator+=(const Totals& other);
    [[nodiscard]] double width() const { return hi.value() - lo.value(); }
  };

  /// Returns whether the pilot reached its share of the goal.
  bool start_from_pilot(double nodes, double budget);
  /// The factor by which the trees must grow to reach this width.
  [[nodiscard]] double growth_to(double width) const;
  [[nodiscard]] double growth_of_next_pass(double budget) const;
  template <class Scale>
  void pass(ScaledGraph<Scale>& graph, bool aim, const OnBatch& on_batch);
  template <class Tree>
  void refine_term(std::size_t index, double floor, Tree& tree, int worker, Totals& totals);
  [[nodiscard]] bool is_due_for_help(const Term& term) const;
  void help(std::size_t index, int worker, Totals& totals);
  void add_up();
  [[nodiscard]] bool done() const { return !fresh_ && total_.width() <= goal_; }

  WalkGraph& graph_;
  const PinOrder& pins_;
  Buffer<Spin> spins_;  // One for each term.
  double goal_;         // The width that is good enough.
  Run& run_;
  const WalkTuning& tuning_;
  TermHelper* helper_ = nullptr;
  Buffer<Term> terms_;
  std::array<Totals, kBatches> batches_;  // Of equal runs of the terms.
  Totals all_;                            // The sum of those...
  Interval total_;                        // ...and its bounds. add_up() sets both.
  bool assumes_pins_ = false;             // Whether each batch makes its own lookahead tables.
  bool fresh_ = true;                     // No term has a value yet.
  double floor_ = 0.1;                    // Of the last pass.
  double exponent_ = 0.65;                // Of the width, as a power of the floor.
  double cost_exponent_ = 0.6;            // Of the trees' size, as a power of 1 / width.
  double nodes_ = 0;                      // Made in all passes.
  std::size_t tree_limit_ = 0;            // Keeps one tree from taking all of a pass.
  double most_growth_ = kInfinity;        // In this pass, of a tree's last size plus...
  double mean_size_ = 1;                  // ...the mean of those sizes.
};

}  // namespace spinbound
