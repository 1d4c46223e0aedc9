// Slices as a method. What it asks of a slice depends on the targets; how it comes to them does
// not:
//
//   plan     try the trace and the vertex cover
//   anneal   look for an order of elimination, ever longer
//   solve    the best slicing that was found, in batches of slices
#pragma once

#include "methods/slices/slices.hpp"
#include "methods/slices/tuning.hpp"
#include "methods/solver.hpp"
#include "targets/targets.hpp"

namespace spinbound {

class SliceMethod : public Solver {
 public:
  [[nodiscard]] Forecasts forecast() const override;
  void advance(std::string_view step, double budget) override;
  [[nodiscard]] Ending ending() const override {
    return slicing_ ? Ending::kRounding : Ending::kLoose;
  }
  [[nodiscard]] double bytes_held() const override {
    return slices_ ? slices_->slicing().bytes : 0;
  }

 protected:
  /// `kind` picks the work of a slice, and `most_pins` is the most spins that may be pinned.
  SliceMethod(const Targets& targets, double SliceWork::*kind, std::size_t most_pins, Run& run)
      : run_(run),
        targets_(targets),
        tuning_(run.tuning<SliceTuning>()),
        kind_(kind),
        most_pins_(most_pins) {}

  [[nodiscard]] virtual double bytes() const { return static_cast<double>(run_.max_memory()); }

  /// The work that is still to come once all slices are solved.
  [[nodiscard]] virtual double work_afterward(const SliceWork& /*work*/) const { return 0; }
  /// Whether solving them would gain anything.
  [[nodiscard]] virtual bool is_of_use(const SliceWork& /*work*/) const { return true; }

  /// Returns the argument of Slices::rank, or nothing if the run was stopped.
  virtual std::optional<double> begin(Slices::Workspace& space) = 0;
  /// Prepares for a batch of so many pieces.
  virtual void start_batch(std::size_t pieces) = 0;
  /// Called on several threads, for different pieces, and within a piece in order. False if the run
  /// was stopped.
  virtual bool solve(std::size_t piece, std::uint64_t place, Slices::Workspace& space) = 0;
  /// Tells the targets of the first `pieces` of the batch, after which `done` slices are done.
  /// Returns whether no more are needed.
  virtual bool end_batch(std::size_t pieces, std::uint64_t done) = 0;

  /// Counts the work of one call, unless its solver does.
  void count(double work) { run_.count(slices_->slicing().counts_itself ? 0 : work); }

  Run& run_;
  std::shared_ptr<Slices> slices_;  // While they are being solved.

 private:
  void plan();
  void consider(std::optional<Slicing> slicing);
  void anneal();
  [[nodiscard]] double slice_work() const { return slicing_.value().work.*kind_; }
  [[nodiscard]] std::uint64_t piece_size() const;
  /// Returns whether no more are needed.
  bool solve_batch();

  const Targets& targets_;
  const SliceTuning& tuning_;
  double SliceWork::*kind_;  // See the constructor, also for the next.
  std::size_t most_pins_;
  bool is_planned_ = false;
  std::optional<Slicing> slicing_;  // The best so far...
  double work_ = kInfinity;         // ...and the work of all its slices.
  double next_anneal_ = kInfinity;  // Its length in passes; infinite if there is none.
  std::uint64_t done_ = 0;          // The slices that are solved.
  bool is_finished_ = false;        // Whether no more are needed.
  std::unique_ptr<PerWorker<Slices::Workspace>> spaces_;  // For slices_.
};

}  // namespace spinbound
