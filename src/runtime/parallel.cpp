#include "runtime/parallel.hpp"

#include <omp.h>
#include <pthread.h>

#include <atomic>
#include <exception>

namespace spinbound {
namespace {

/// A forked child inherits OpenMP's list of idle threads but not the threads, and would wait for
/// them for ever. Dismissing them before each fork lets both processes start new ones.
void make_forks_safe() {
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);
}

}  // namespace

int available_threads() { return std::min(omp_get_num_procs(), omp_get_max_threads()); }

void run_tasks(int threads, std::size_t count, const std::function<void(std::size_t, int)>& task) {
  if (threads <= 1 || count <= 1) {
    for (std::size_t index = 0; index < count; ++index) task(index, 0);
    return;
  }
  make_forks_safe();
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
#pragma omp parallel for schedule(dynamic) num_threads(threads)
  for (std::size_t index = 0; index < count; ++index) {
    try {
      if (!failed) task(index, omp_get_thread_num());
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace spinbound
