// While one of these lives, Ctrl-C sets a flag that asks for the bounds so far. A second one kills.
#pragma once

#include <atomic>
#include <csignal>

namespace spinbound::cli {

class InterruptGuard {
 public:
  InterruptGuard();
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard();

  /// For Options::cancel.
  [[nodiscard]] static const std::atomic<bool>* flag();

 private:
  struct sigaction previous_ {};
};

}  // namespace spinbound::cli
