#include "base/runtime/parallel.hpp"

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>
#include <pthread.h>

#include <atomic>

#include "base/numeric/float_mode.hpp"

namespace spinbound {
namespace {

/// A forked child inherits oneTBB's locks, in any state, but not its threads. So a process that
/// was forked after threads were used does all its work on the calling thread.
bool may_use_threads() {
  static bool forked = false;
  [[maybe_unused]] static const int watching =
      pthread_atfork(nullptr, nullptr, [] { forked = true; });
  return !forked;
}

}  // namespace

int available_threads() {
  static const int cores = tbb::info::default_concurrency();
  return cores;
}

void run_tasks(int threads, std::size_t count, const std::function<void(std::size_t, int)>& task) {
  const auto workers = static_cast<int>(std::min<std::size_t>(threads, count));
  if (workers <= 1 || !may_use_threads()) {
    const FloatMode float_mode;
    for (std::size_t index = 0; index < count; ++index) task(index, 0);
    return;
  }
  // Nobody waits for a thread that has not begun, which matters on a busy machine.
  std::atomic<std::size_t> next = 0;
  const auto work = [&](int worker) {
    const FloatMode float_mode;
    try {
      for (std::size_t index = next++; index < count; index = next++) task(index, worker);
    } catch (...) {
      next = count;
      throw;
    }
  };
  tbb::this_task_arena::isolate([&] {
    tbb::task_group group;
    for (int worker = 1; worker < workers; ++worker) group.run([&, worker] { work(worker); });
    group.run_and_wait([&] { work(0); });
  });
}

}  // namespace spinbound
