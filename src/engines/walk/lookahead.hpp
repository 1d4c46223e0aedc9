// Tables that let a leaf of a sided walk see further, for the price of a load.
#pragma once

#include <functional>

#include "engines/walk/weights.hpp"

namespace spinbound {

/// Runs belief propagation in the tree's own arithmetic, so that a guess falls within even a tight
/// interval. `leans` are effective fields to start from.
void set_guesses(ScaledGraph<SidedScale>& scaled, const std::function<double(Spin)>& leans,
                 Run& run);

/// Sharpens the messages of leaves, for use only by trees whose `pinned_below` is from `lowest` to
/// `highest`: those all pin the spins below `lowest`, and none above `highest`.
void assume_pins(ScaledGraph<SidedScale>& scaled, const PinOrder& pins, std::int32_t lowest,
                 std::int32_t highest, int threads);

}  // namespace spinbound
