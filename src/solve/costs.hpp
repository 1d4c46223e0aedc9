// The exchange rates by which `auto` compares engines. The unit is Plan::work: reading one table
// entry, about a third of a nanosecond.
#pragma once

#include "model/labels.hpp"

namespace spinbound {

inline constexpr double kWorkPerNode = 250;
/// The search for an order of elimination, in tree nodes for each spin.
inline constexpr double kNodesToPlanASpin = 80;
/// A model this small is searched for narrow components before anything else is tried.
inline constexpr Spin kSmallModel = 3000;
/// Elimination this cheap is never put off.
inline constexpr double kCheapWork = 1e8;
/// What may be spent when eps is beyond double precision anyway.
inline constexpr double kBriefWork = 3e9;

}  // namespace spinbound
