// The paths on which bounds may rest: from lone spins, by single flips alone. One starts from fair
// coins, and one from mean fields. Where the model has a single phase the second is far shorter,
// and either gives true bounds, so pilots choose.
#pragma once

#include "methods/anneal/start.hpp"

namespace spinbound {

/// No mean field is larger. The kernel's rounding is bounded only with such a limit.
inline constexpr double kMostMeanField = 8;

class PlainPaths {
 public:
  /// The graph and the run must outlive this object.
  PlainPaths(const Graph& graph, Run& run);

  /// Runs pilots of so many steps in each segment, which adapt the schedules, and picks the path
  /// with the less variance for its work. Returns false if the run was stopped.
  bool choose(std::uint64_t steps, std::uint64_t seed);
  /// From the next choice on.
  void keep_to_fair_coins() { may_be_warm_ = false; }

  // Of the one that was chosen last.
  [[nodiscard]] Start& start() const { return *options_[chosen_].start; }
  [[nodiscard]] const Schedule& schedule() const { return options_[chosen_].schedule; }
  /// Of its start.
  [[nodiscard]] Interval log_z() const;
  /// Bounds the error of the log weight of a run of so many steps in all.
  [[nodiscard]] double rounding(std::uint64_t steps) const;

 private:
  struct Option {
    std::unique_ptr<Start> start;
    Schedule schedule;
  };

  /// Nothing if the run was stopped.
  std::optional<Round> take_pilot(Option& option, std::uint64_t steps, std::uint64_t seed);

  Run& run_;
  Landscape landscape_;
  std::array<Option, 2> options_;  // From fair coins, and from mean fields once there are any.
  std::size_t chosen_ = 0;
  bool may_be_warm_ = true;  // See keep_to_fair_coins().
};

}  // namespace spinbound
