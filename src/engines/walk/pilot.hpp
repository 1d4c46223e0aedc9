// Small pilot trees, which show how hard each spin's term would be to certify.
#pragma once

#include "base/runtime/run.hpp"
#include "engines/walk/weights.hpp"

namespace spinbound {

/// For each spin, the upper bound of its term after about `nodes` nodes. The spins that come before
/// it in `order` are pinned, but only as far as rank `pinned`.
Buffer<float> pilot_terms(const WalkGraph& graph, const PinOrder& order, std::uint32_t pinned,
                          std::size_t nodes, Run& run);

}  // namespace spinbound
