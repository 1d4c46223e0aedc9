// Slices as a method. What it asks of a slice depends on the targets; how it comes to them does
// not:
//
//   plan     try the trace and the vertex cover on every component
//   anneal   look for an order of elimination, for as long as that is cheap next to the solve
//   solve    the components, cheapest first, in batches of slices
#pragma once

#include "methods/slices/slices.hpp"
#include "methods/slices/tuning.hpp"
#include "methods/solver.hpp"
#include "model/clusters.hpp"
#include "targets/targets.hpp"

namespace spinbound {

class SliceMethod : public Solver {
 public:
  [[nodiscard]] std::optional<Forecast> forecast() const override;
  void advance(double budget) override;
  [[nodiscard]] Ending ending() const override {
    return is_complete_ ? Ending::kRounding : Ending::kLoose;
  }

 protected:
  /// `kind` picks the work of a slice, and `most_held` is the most spins that may be held.
  SliceMethod(const Targets& targets, double SliceWork::*kind, std::size_t most_held, Run& run)
      : run_(run),
        targets_(targets),
        tuning_(run.tuning<SliceTuning>()),
        kind_(kind),
        most_held_(most_held) {}

  [[nodiscard]] virtual double bytes() const { return static_cast<double>(run_.max_memory()); }

  /// The work that is still to come once all slices are solved.
  [[nodiscard]] virtual double work_afterward(const SliceWork& /*work*/) const { return 0; }

  /// For a new component. Returns the argument of Slices::rank, or nothing if the run was stopped.
  virtual std::optional<double> begin(Slices::Workspace& space) = 0;
  /// Prepares for a batch of so many pieces.
  virtual void start_batch(std::size_t pieces) = 0;
  /// Called on several threads, for different pieces, and within a piece in order. False if the run
  /// was stopped.
  virtual bool solve(std::size_t piece, std::uint64_t place, Slices::Workspace& space) = 0;
  /// Takes in the first `pieces` of the batch, after which `done` slices are done. Returns whether
  /// the component needs no more.
  virtual bool end_batch(std::size_t pieces, std::uint64_t done) = 0;
  /// Tells the targets of the components that a step has finished. If spins leave the graph, it
  /// returns the new index of each.
  virtual Buffer<Spin> commit() = 0;

  [[nodiscard]] bool is_whole() const { return spins().size() == targets_.graph().size(); }
  /// Of the present component, in order.
  [[nodiscard]] const std::vector<Spin>& spins() const { return jobs_.back().spins; }
  /// Of one draw from the next component, if that is known, and otherwise 0.
  [[nodiscard]] double next_draw_work() const {
    return jobs_.empty() || anneal_is_next() ? 0 : jobs_.back().slicing.value().work.draw;
  }
  /// Counts the work of one call, unless its solver does.
  void count(double work) { run_.count(slices_->slicing().counts_itself ? 0 : work); }

  Run& run_;
  std::shared_ptr<Slices> slices_;  // Of the present component, once it is begun.

 private:
  /// One component.
  struct Job {
    std::vector<Spin> spins;  // In order.
    Graph graph;
    std::optional<Slicing> slicing;  // The best so far.
    double work = kInfinity;         // Of all its slices.
    double sweeps = 0;               // Of its next anneal; infinite if there is none.
  };

  void plan();
  void consider(Job& job, std::optional<Slicing> slicing) const;
  [[nodiscard]] double anneal_work(const Job& job) const;
  [[nodiscard]] bool anneal_is_next() const;
  void anneal();
  /// Drops the jobs that have no prospect, and puts the cheapest last.
  void sort_jobs();
  [[nodiscard]] double slice_work() const { return jobs_.back().slicing.value().work.*kind_; }
  [[nodiscard]] std::uint64_t piece_size() const;
  /// Returns whether the component is finished.
  bool solve_batch();

  const Targets& targets_;
  const SliceTuning& tuning_;
  double SliceWork::*kind_;
  std::size_t most_held_;
  bool is_planned_ = false;
  bool is_complete_ = true;  // Whether every component that matters has or had a job.
  std::vector<Job> jobs_;    // The next is last.
  std::uint64_t done_ = 0;   // Slices of that one.
  std::unique_ptr<PerWorker<Slices::Workspace>> spaces_;  // For slices_.
};

}  // namespace spinbound
