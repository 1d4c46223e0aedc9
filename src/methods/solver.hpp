// The one interface between the scheduler and the methods.
//
// A solver is one method at work on one set of targets. It says what its next step would take and
// give, and takes that step when it is told to. It never decides what another method does, and it
// may only tighten what the targets know.
#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "base/numeric/interval.hpp"
#include "base/runtime/run.hpp"

namespace spinbound {

/// A guess, on which no bound rests. Work is in the units of Run::work.
struct Forecast {
  std::string_view step;     ///< What the next step does, in a few words. A literal.
  double work;               ///< Of that step.
  double width = kInfinity;  ///< That this method alone would have after it; infinite if none.
  /// Of all the steps that it still takes to reach the goal; infinite if that is not in sight. 0
  /// marks a step that is so cheap, or so likely to settle everything, that it is never put off.
  double work_to_goal = kInfinity;
  /// For a step that tries something new: the odds against its paying off. The scheduler takes it
  /// when nothing else is expected to finish within this many times its work.
  double odds = kInfinity;
};

class Solver {
 public:
  virtual ~Solver() = default;

  /// Nothing if the method does not apply, or has no step left. It must be quick.
  [[nodiscard]] virtual std::optional<Forecast> forecast() const = 0;

  /// Takes the step of the last forecast. After `budget` work another method would be the better
  /// choice, so a step that can should keep within it.
  virtual void advance(double budget) = 0;

  /// Why there is no step left.
  [[nodiscard]] virtual Ending ending() const = 0;
};

/// Null if the method has no part to play in this run.
template <class SomeTargets>
using MakeSolver = std::unique_ptr<Solver> (*)(SomeTargets& targets, Run& run);

}  // namespace spinbound
