// The solver of any sampler whose speed is known only by trying it. Each step doubles the work of
// its pilot, and when the pilot has finished the sampler is offered to the targets.
#pragma once

#include <functional>

#include "methods/solver.hpp"
#include "targets/samples.hpp"

namespace spinbound {

/// A pilot's first step, as a multiple of the least work of a draw.
inline constexpr double kFirstPilot = 4;
/// Of a draw, for each arc, until a pilot has finished.
inline constexpr double kGuessedDrawWork = 20;

struct PilotRequest {
  std::function<std::unique_ptr<PilotedSampler>()> make;  ///< Called in the first step.
  double least_work;                                      ///< That any draw takes.
  bool needs_pilot = true;                                ///< If not, it is offered at once.
};

std::unique_ptr<Solver> try_by_pilot(PilotRequest request, SampleTargets& targets);

}  // namespace spinbound
