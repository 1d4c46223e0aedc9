// The paper's telescoping product, with intervals. For any spins v_1, v_2, ... and any values,
//
//     ln Z = ln Z(all of them pinned) + sum over i of -ln P(v_i has its value | v_1 .. v_i-1 do).
//
// This file encloses that sum of "surprises". It works in passes: in each, every tree grows until
// no leaf owns more than a common floor of its width, so a node buys as much in one tree as in any
// other. Width and cost go as powers of the floor, which tells us where the last pass should aim.
#pragma once

#include <array>
#include <functional>

#include "runtime/run.hpp"
#include "walk/weights.hpp"

namespace spinbound {

class TermSum {
 public:
  /// `spins` are those that have a pin code, and `goal` is a width that is good enough for their
  /// sum. The graph and the order must outlive this object, and no other may use the graph
  /// meanwhile.
  TermSum(WalkGraph& graph, const PinOrder& pins, Buffer<Spin> spins, double goal, Run& run);

  /// Narrows the sum. It gives up, and may be called again, when it has made `probe` nodes and
  /// expects the goal to take more than `budget` further ones. `on_pass` is called as it goes.
  Ending refine(
      double probe, double budget, const std::function<void()>& on_pass = [] {});

  /// Finite and valid after any call of refine().
  [[nodiscard]] Interval total() const { return total_; }
  /// NaN unless the walk is sided.
  [[nodiscard]] double guess() const { return all_.guess; }
  [[nodiscard]] std::span<const Spin> spins() const { return spins_; }
  [[nodiscard]] Interval term(std::size_t i) const { return {terms_[i].lo, terms_[i].hi}; }
  [[nodiscard]] double nodes() const { return nodes_; }
  /// A guess at the nodes that the goal still takes.
  [[nodiscard]] double nodes_to_go() const;
  [[nodiscard]] bool is_easier_than(const TermSum& other) const;

 private:
  static constexpr std::size_t kBatches = 32;

  struct Term {
    double lo;
    double hi;
    float guess;
    float priority;  // 0 if the tree is complete, -1 if it filled the memory.
    float size;
  };

  struct Totals {
    Sum lo;
    Sum hi;
    double guess = 0;
    double nodes = 0;  // Made in the last pass.
    double size = 0;   // Of every term's last tree.
    std::size_t open = 0;
    std::size_t out_of_memory = 0;

    void operator+=(const Totals& other);
    [[nodiscard]] double width() const { return hi.value() - lo.value(); }
  };

  Ending refine_all(double probe, double budget, const std::function<void()>& on_pass);
  bool start_from_sample(double probe, double budget);
  [[nodiscard]] double growth_to_goal() const;
  template <class Scale>
  void pass(ScaledGraph<Scale>& graph, bool aim, const std::function<void()>& on_pass);
  template <class Tree>
  void refine_term(std::size_t index, double floor, Tree& tree, Totals& totals);
  void add_up();
  [[nodiscard]] bool done() const { return !fresh_ && total_.width() <= goal_; }

  WalkGraph& graph_;
  const PinOrder& pins_;
  Buffer<Spin> spins_;
  double goal_;
  Run& run_;
  Buffer<Term> terms_;
  std::array<Totals, kBatches> batches_;
  Totals all_;
  Interval total_;
  bool assumes_pins_ = false;
  bool fresh_ = true;  // No term has a value yet.
  double floor_ = 0.1;
  double exponent_ = 0.65;      // Of the width, as a power of the floor.
  double cost_exponent_ = 0.6;  // Of the size of the trees, as a power of 1 / width.
  double nodes_ = 0;
  std::size_t tree_limit_ = 256;  // Keeps one tree from taking all of a pass.
};

}  // namespace spinbound
