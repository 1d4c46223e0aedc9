// Exact samples, seam by seam down the dissection (Thomas and Middleton 2009). Once it is known
// where walls enter a district, and their class within it, nothing outside matters to it.
//
// Each choice compares a uniform number with bounds on its probability. If they do not decide it,
// the sample starts again with more digits and the same numbers. So it does not depend on the
// precision.
#pragma once

#include "base/runtime/graph_sampler.hpp"
#include "engines/pfaffian/wall_sum.hpp"

namespace spinbound {

/// Draws at the precision of one sum, which has its patches and outlives it.
class WallDrawer {
 public:
  explicit WallDrawer(const WallSum& sum);

  /// One try. The state has no ghost. Returns whether it was decided.
  [[nodiscard]] bool draw(RandomStream random, std::span<std::int8_t> state) const;

 private:
  const WallSum& sum_;
  std::vector<Patch> first_seam_;  // The sums that come before any choice, which all draws share.
};

class WallSampler : public GraphSampler {
 public:
  /// `drawer` draws from `sum`. `stream` keeps its random numbers apart from other samplers'.
  WallSampler(std::shared_ptr<const Surface> surface, std::unique_ptr<const WallSum> sum,
              WallDrawer drawer, std::uint64_t stream)
      : surface_(std::move(surface)),
        sum_(std::move(sum)),
        drawer_(std::move(drawer)),
        stream_(stream) {}

  /// In total variation, through rounding.
  [[nodiscard]] double distance() const;

  Ending draw(Draw draw, std::span<std::int8_t> state, int worker) override;

 private:
  std::shared_ptr<const Surface> surface_;
  std::unique_ptr<const WallSum> sum_;
  WallDrawer drawer_;
  std::uint64_t stream_;
};

}  // namespace spinbound
