// With some spins *held* at given values, the rest of a graph is a *slice*. All slices have the
// same couplings and differ in their fields, so a solver is prepared once and then takes many
// fields.
#pragma once

#include <optional>
#include <span>

#include "base/numeric/random.hpp"
#include "base/runtime/run.hpp"
#include "model/graph.hpp"
#include "model/question.hpp"

namespace spinbound {

/// Of setting one slice up.
inline constexpr double kSliceWork = 3000;

using Fields = std::span<const double>;

/// For one thread. Each call returns nothing, or false, if the run was stopped.
class SliceSolver {
 public:
  struct Answered {
    Interval log_z;
    double error;  ///< Of each probability.
  };

  virtual ~SliceSolver() = default;

  /// Writes the probability that each question asks for. There may be none.
  virtual std::optional<Answered> answer(Fields fields, std::span<const Question> questions,
                                         std::span<double> probabilities) = 0;

  /// At least the log weight of any state. If that is above `to_beat`, `state` gets a best one.
  virtual std::optional<double> maximise(Fields fields, double to_beat, State& state) = 0;

  /// A sample. Its log probability is off by no more than the width of Answered::log_z, and its
  /// choices are off by rounding alone.
  virtual bool draw(Fields fields, RandomStream& random, State& state) = 0;
};

/// Forecasts for one slice, in the units of Run::work.
struct SliceWork {
  double log_z;
  double answers;
  double maximum;
  double draw;
};

}  // namespace spinbound
