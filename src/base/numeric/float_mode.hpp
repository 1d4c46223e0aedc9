// The proofs need IEEE 754's default arithmetic: rounding to nearest, gradual underflow, and no
// traps. That is a setting of each thread, which any other library in the process can change; one
// that was linked with -ffast-math flushes tiny numbers to zero from the moment it is loaded. So
// every public function that computes, and every thread that works for one, holds a FloatMode.
#pragma once

#include <cfenv>
#include <cstdint>
#include <functional>

namespace spinbound {

/// Gives this thread the default arithmetic for as long as it lives, and then the mode it had.
class FloatMode {
 public:
  FloatMode();
  ~FloatMode();
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

  /// Wraps a user's callback so that it runs, on any thread, in the mode that this object found,
  /// and so that whatever it does to the mode is undone. An empty one stays empty.
  template <class... Args>
  [[nodiscard]] std::function<void(Args...)> for_caller(
      const std::function<void(Args...)>& callback) const {
    if (!callback) return {};
    return [callback, theirs = found_](Args... args) {
      const FloatMode mode(theirs);
      callback(args...);
    };
  }

 private:
#if defined(__x86_64__) || defined(__aarch64__)
  using Controls = std::uint64_t;  // The bits of the control registers.
#else
  using Controls = std::fenv_t;
#endif

  explicit FloatMode(const Controls& wanted);

  Controls found_;  // What the thread had before.
};

}  // namespace spinbound
