// What every engine needs to know about the call that it serves: how many threads and how much
// memory it may use, when to stop, and where to report progress.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <mutex>

#include "spinbound/options.hpp"

namespace spinbound {

/// Why an engine returned.
enum class Ending : std::uint8_t {
  kReached,
  kOverBudget,   ///< It did the work that it was allowed; more would help.
  kOutOfMemory,  ///< More memory would help.
  kExhausted,    ///< Nothing would help: what is left of the width is rounding.
  kStopped,      ///< By the time limit or the user.
};

class Run {
 public:
  /// Throws InputError if an option is out of range.
  explicit Run(const Options& options);

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] int threads() const { return threads_; }
  [[nodiscard]] std::size_t max_memory() const { return options_.max_memory; }
  /// With its seed filled in. Throws InputError if the options give none.
  [[nodiscard]] Confidence confidence() const;
  [[nodiscard]] double seconds() const;

  /// Reads the clock, so call it every few microseconds at most. Once true, it stays true.
  bool should_stop();
  /// Whether should_stop() has ever said yes.
  [[nodiscard]] bool stopped() const { return stopped_.load(std::memory_order_relaxed); }
  [[nodiscard]] bool cancelled() const { return options_.cancel != nullptr && *options_.cancel; }

  void stop() { stopped_ = true; }
  /// Stops at the given call of should_stop(), so that tests can cut a run at every point.
  void stop_after_polls(std::int64_t polls) { polls_left_ = polls; }

  /// `stage` must be a literal.
  void set_stage(std::string_view stage);
  void set_progress(double half_width, double fraction);

 private:
  void report_progress(double now);

  Options options_;
  int threads_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<bool> stopped_ = false;
  std::atomic<std::int64_t> polls_left_ = -1;
  std::atomic<double> next_report_ = 0;
  std::mutex progress_mutex_;
  Progress progress_;
};

}  // namespace spinbound
