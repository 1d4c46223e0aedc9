// Out of line, so that the compiler moves no load or store across a change of mode. Reading the
// registers takes a few cycles, and they are written only if they differ.
#include "base/numeric/float_mode.hpp"

namespace spinbound {
namespace {

#if defined(__x86_64__)

// The low half is MXCSR, which rules doubles. The high half is the control word of the x87, from
// which the C library takes the direction of rounding.
constexpr std::uint64_t kDefaultControls = 0x037F'0000'1F80;
constexpr std::uint32_t kRaisedExceptions = 0x3F;  // In MXCSR, but no part of the mode.

std::uint64_t read_controls() {
  std::uint32_t sse = 0;
  std::uint16_t x87 = 0;
  asm volatile("stmxcsr %0; fnstcw %1" : "=m"(sse), "=m"(x87));
  return std::uint64_t{x87} << 32 | (sse & ~kRaisedExceptions);
}

void write_controls(std::uint64_t controls) {
  if (controls == read_controls()) return;
  const auto sse = static_cast<std::uint32_t>(controls);
  const auto x87 = static_cast<std::uint16_t>(controls >> 32);
  // The x87 would trap on an exception that we raised, once it is unmasked.
  asm volatile("ldmxcsr %0; fnclex; fldcw %1" : : "m"(sse), "m"(x87) : "memory");
}

#elif defined(__aarch64__)

constexpr std::uint64_t kDefaultControls = 0;  // Of FPCR.

std::uint64_t read_controls() {
  std::uint64_t controls = 0;
  asm volatile("mrs %0, fpcr" : "=r"(controls));
  return controls;
}

void write_controls(std::uint64_t controls) {
  if (controls != read_controls()) asm volatile("msr fpcr, %0" : : "r"(controls) : "memory");
}

#else

std::fenv_t read_controls() {
  std::fenv_t controls;
  std::fegetenv(&controls);
  return controls;
}

void write_controls(const std::fenv_t& controls) { std::fesetenv(&controls); }

#endif

}  // namespace

FloatMode::FloatMode() : found_(read_controls()) {
#if defined(__x86_64__) || defined(__aarch64__)
  write_controls(kDefaultControls);
#else
  std::fesetenv(FE_DFL_ENV);
#endif
}

FloatMode::FloatMode(const Controls& wanted) : found_(read_controls()) { write_controls(wanted); }

FloatMode::~FloatMode() { write_controls(found_); }

}  // namespace spinbound
