// What an algorithm offers in order to be sampled from.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "base/numeric/random.hpp"
#include "base/runtime/run.hpp"

namespace spinbound {

/// How far each source of rounding may move a sample, in total variation. A sampler that cannot
/// promise this refuses before it draws.
inline constexpr double kMaxRoundingDistance = 1e-6;

class GraphSampler {
 public:
  virtual ~GraphSampler() = default;

  /// Fills `state` with one sample, which depends on `draw` alone, and returns kReached. Calls with
  /// different workers may overlap.
  ///
  /// How long a sample takes depends on what it turns out to be, so giving up some would bias the
  /// rest. No budget, depth or memory limit may end a draw: only the run's being stopped, and
  /// rounding. The state is then of no use.
  virtual Ending draw(Draw draw, std::span<std::int8_t> state, int worker) = 0;
};

/// A sampler whose speed is known only by trying it. That pilot has random numbers of its
/// own, so it may be given up, and tells nothing about any real sample.
class PilotedSampler : public GraphSampler {
 public:
  /// Whether rounding would show in the samples, so that it draws none.
  [[nodiscard]] virtual bool is_too_coarse() const = 0;

  /// Goes on with the pilot for about `work`. Once it has finished, returns a forecast of the work
  /// of a draw.
  virtual std::optional<double> continue_pilot(double work) = 0;
  /// A rough share of an unfinished pilot that is done, from 0 to 1.
  [[nodiscard]] virtual double pilot_progress() const = 0;
};

}  // namespace spinbound
