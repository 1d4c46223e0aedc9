#include "base/runtime/run.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/numeric/interval.hpp"
#include "base/numeric/random.hpp"
#include "base/runtime/parallel.hpp"
#include "spinbound/error.hpp"

namespace spinbound {
namespace {

constexpr int kMaxThreads = 1024;
constexpr double kSecondsBetweenReports = 0.1;

void require(bool holds, std::string_view option, std::string_view rule, double value) {
  if (!holds) throw InputError(fmt::format("{} must be {}, not {}", option, rule, value));
}

}  // namespace

Run::Run(const Options& options, const Tuning& tuning)
    : options_(options),
      tuning_(tuning),
      threads_(options.threads > 0 ? options.threads : available_threads()),
      progress_{"preparing", kInfinity, 0, 0} {
  const double eps = options.eps.value_or(1);
  require(eps > 0 && std::isfinite(eps), "eps", "a positive number", eps);
  require(std::isfinite(options.beta), "beta", "a finite number", options.beta);
  require(options.time_limit >= 0, "the time limit", "0 or more seconds", options.time_limit);
  require(options.threads >= 0 && options.threads <= kMaxThreads, "threads",
          fmt::format("from 1 to {}, or 0 for every core", kMaxThreads), options.threads);
  require(options.depth.value_or(0) >= 0, "the depth", "0 or more", options.depth.value_or(0));
  require(options.max_memory > 0, "the memory limit", "positive", 0);
  if (std::optional<Confidence>& confidence = options_.confidence) {
    require(confidence->level > 0 && confidence->level < 1, "the confidence",
            "between 0 and 1, such as 0.99", confidence->level);
    confidence->seed = seed_or_fresh(confidence->seed);
  }
}

Confidence Run::confidence() const {
  if (options_.confidence) return *options_.confidence;
  throw InputError(
      "this method's bounds hold only with some probability, so it needs a confidence, such as "
      "0.99");
}

double Run::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

bool Run::should_stop() {
  if (stopped()) return true;
  const double now = seconds();
  if (options_.on_progress && now >= next_report_) report_progress(now);
  const bool out_of_time = options_.time_limit > 0 && now >= options_.time_limit;
  const bool out_of_polls = polls_left_ >= 0 && polls_left_-- == 0;
  if (out_of_time || out_of_polls || cancelled()) stopped_ = true;
  return stopped();
}

void Run::set_stage(std::string_view stage) {
  const std::scoped_lock lock(progress_mutex_);
  progress_.stage = stage;
}

void Run::set_progress(double half_width, double fraction) {
  const std::scoped_lock lock(progress_mutex_);
  progress_.half_width = half_width;
  progress_.fraction = std::clamp(fraction, progress_.fraction, 1.0);
}

void Run::show_progress(double start, double half_width, double eps) {
  const double way = std::log(start / eps);
  set_progress(half_width, way > 0 && half_width > 0 ? std::log(start / half_width) / way : 1);
}

void Run::report_progress(double now) {
  const std::unique_lock lock(progress_mutex_, std::try_to_lock);
  if (!lock) return;
  next_report_ = now + kSecondsBetweenReports;
  progress_.seconds = now;
  options_.on_progress(progress_);
}

}  // namespace spinbound
