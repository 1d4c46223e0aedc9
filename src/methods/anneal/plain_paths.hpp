// The paths on which bounds may rest: from lone spins, by single flips alone. One starts from fair
// coins, and one from mean fields. Where the model has a single phase the second is far shorter,
// and either gives true bounds, so pilots choose.
#pragma once

#include "methods/anneal/start.hpp"

namespace spinbound {

class PlainPaths {
 public:
  /// The graph and the run must outlive this object.
  PlainPaths(const Graph& graph, Run& run);
  PlainPaths(const PlainPaths&) = delete;  // Its paths refer to its own landscape.
  PlainPaths& operator=(const PlainPaths&) = delete;

  /// Runs pilots of so many steps in each segment, which adapt the schedules. It picks the path
  /// with the less variance for its work, unless the mean fields give a significantly lower ln Z.
  /// Weights from before the call are of no use after it. Returns false if the run was stopped.
  bool choose(std::uint64_t steps, std::uint64_t seed);
  /// From the next choice on.
  void keep_to_fair_coins() { may_be_warm_ = false; }

  // Of the one that was chosen last.
  [[nodiscard]] const Path& path() const { return options_[chosen_].start->path(); }
  [[nodiscard]] const Schedule& schedule() const { return options_[chosen_].schedule; }
  /// Samples of its start, for so many batches.
  StartSamples draw(std::size_t batches, std::uint64_t seed) {
    return options_[chosen_].start->draw(batches, seed, run_);
  }
  /// Encloses ln Z of its start.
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
