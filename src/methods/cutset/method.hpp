// Method `cutset`: pin the surest spins, eliminate the rest, and bound the pins on the walk tree.
#pragma once

#include "methods/cutset/tuning.hpp"
#include "methods/solver.hpp"
#include "targets/all.hpp"

namespace spinbound {

std::unique_ptr<Solver> cutset_log_z(LogZTargets& targets, Run& run);
std::unique_ptr<Solver> cutset_marginals(MarginalTargets& targets, Run& run);

/// cutset_log_z with other levels than those of the tuning.
std::unique_ptr<Solver> climb_cutsets(std::span<const CutsetLevel> levels, LogZTargets& targets,
                                      Run& run);

}  // namespace spinbound
