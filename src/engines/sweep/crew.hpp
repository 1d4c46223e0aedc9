// The threads of one pass. The blocks of a position are independent, and large ones run side by
// side. No result depends on which do.
#pragma once

#include "base/runtime/parallel.hpp"
#include "base/runtime/run.hpp"
#include "engines/sweep/tuning.hpp"

namespace spinbound {

class Crew {
 public:
  Crew(int threads, Run& run)
      : threads_(threads), large_(run.tuning<SweepTuning>().large_position), run_(run) {}

  [[nodiscard]] int size() const { return threads_; }

  /// Calls `task(index, worker)` for each index below `count`. Each works on so many channels.
  template <class Task>
  void share(std::size_t count, long channels, const Task& task) const {
    if (threads_ > 1 && channels >= large_) return run_tasks(threads_, count, task);
    for (std::size_t index = 0; index < count; ++index) task(index, 0);
  }

  /// Small positions are too quick to be worth a look at the clock.
  [[nodiscard]] bool should_stop(long channels) const {
    return channels >= large_ && run_.should_stop();
  }

 private:
  int threads_;
  long large_;  // In channels.
  Run& run_;
};

}  // namespace spinbound
