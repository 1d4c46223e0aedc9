// What every algorithm needs to know about the call that it serves: how many threads and how much
// memory it may use, how it is tuned, when to stop, and where to report its work.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <mutex>

#include "base/numeric/float_mode.hpp"
#include "base/runtime/buffer.hpp"
#include "base/runtime/tuning.hpp"
#include "spinbound/options.hpp"

namespace spinbound {

/// Why some work ended. Where several reasons apply, the later one is the one to report.
enum class Ending : std::uint8_t {
  kReached,
  kLoose,        ///< The method has given the best bounds that it can.
  kTooWide,      ///< The tables of an elimination would not fit in memory.
  kRounding,     ///< What is left of the width is rounding.
  kTooDeep,      ///< What is left lies deeper than a stored walk tree goes.
  kOutOfMemory,  ///< More memory would help.
  kOverBudget,   ///< It did the work that it was allowed, and can go on.
  kStopped,      ///< By the time limit or the user.
};

class Run {
 public:
  /// Throws InputError if an option is out of range.
  explicit Run(const Options& options, const Tuning& tuning = {});

  [[nodiscard]] const Options& options() const { return options_; }
  template <class Settings>
  [[nodiscard]] const Settings& tuning() const {
    return tuning_.get<Settings>();
  }
  /// Whether the user left the choice of methods to us.
  [[nodiscard]] bool is_automatic() const { return options_.method == Method::automatic; }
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

  /// Adds to work(), from any thread. The total is whole, and so the same in any order.
  void count(double work) {
    work_.fetch_add(static_cast<std::uint64_t>(std::min(work, 1e15)), std::memory_order_relaxed);
  }
  /// All that has been counted. One unit is about a nanosecond on two cores at 2 GHz.
  [[nodiscard]] double work() const { return static_cast<double>(work_.load()); }

  /// `stage` must be a literal.
  void set_stage(std::string_view stage);
  void set_progress(double half_width, double fraction);
  /// Shows `half_width` as a share of the way from `start` to `eps`, on a logarithmic scale.
  void show_progress(double start, double half_width, double eps);

 private:
  void report_progress(double now);

  FloatMode float_mode_;
  PageReuse page_reuse_;
  Options options_;
  Tuning tuning_;
  int threads_;  // At least 1.
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::atomic<bool> stopped_ = false;          // See stopped().
  std::atomic<std::uint64_t> work_ = 0;        // See work().
  std::atomic<std::int64_t> polls_left_ = -1;  // Negative unless a test has set it.
  std::atomic<double> next_report_ = 0;        // When on_progress is next due, in seconds.
  std::mutex progress_mutex_;                  // Guards progress_.
  Progress progress_;
};

}  // namespace spinbound
