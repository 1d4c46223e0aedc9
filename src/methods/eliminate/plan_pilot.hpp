// A glance at a small part of a large graph, to guess what eliminating all of it would take. A long
// strip or a ring looks the same everywhere, and planning a million spins is not free.
#pragma once

#include "engines/eliminate/planner.hpp"

namespace spinbound {

/// A guess at Plan::work for each spin; infinite if the part is too wide, or tells nothing.
double pilot_work_per_spin(const Graph& graph, PlanLimits limits, Run& run);

}  // namespace spinbound
