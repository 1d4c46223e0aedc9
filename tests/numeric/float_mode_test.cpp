// Nothing depends on the floating-point mode that the caller is in, and that mode is left alone.
#include "base/numeric/float_mode.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cfenv>
#include <cmath>
#include <limits>

#include "base/runtime/parallel.hpp"
#include "io/files.hpp"
#include "spinbound/spinbound.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace spinbound {
namespace {

/// As a library that was linked with -ffast-math does, and worse.
void spoil_float_mode() {
  std::fesetround(FE_UPWARD);
#if defined(__x86_64__)
  _mm_setcsr(_mm_getcsr() | 0x8040);
#elif defined(__aarch64__)
  std::uint64_t controls = 0;
  asm volatile("mrs %0, fpcr" : "=r"(controls));
  asm volatile("msr fpcr, %0" : : "r"(controls | 1 << 24));
#endif
}

bool is_default_float_mode() {
  const volatile double tiny = std::numeric_limits<double>::min();
  const volatile double half = tiny / 2;
  return half * 2 == tiny && 1 + tiny == 1 && std::fegetround() == FE_TONEAREST;
}

/// Returns what `call` does in a spoiled mode, which it must leave as it is.
template <class Call>
auto in_foreign_mode(const Call& call) {
  const FloatMode restores;
  spoil_float_mode();
  auto result = call();
  EXPECT_FALSE(is_default_float_mode());
  return result;
}

TEST(FloatMode, SetsTheDefaultAndRestoresWhatItFound) {
  EXPECT_TRUE(in_foreign_mode([] {
    const FloatMode mode;
    return is_default_float_mode();
  }));
  EXPECT_TRUE(is_default_float_mode());
}

TEST(FloatMode, TinyTermsCount) {
  const auto solve = [](const Model& model) { return log_z(model, {.beta = 1e308}); };
  const LogZ read = in_foreign_mode([&] { return solve(read_text("h a 1e-309\nJ a b 2e-309\n")); });
  const LogZ built = in_foreign_mode([&] {
    Model model;
    model.add_field("a", 1e-309);
    model.add_coupling("a", "b", 2e-309);
    return solve(model);
  });
  for (const LogZ& z : {read, built}) {
    EXPECT_NEAR(z.lower, std::log(4 * std::cosh(0.1) * std::cosh(0.2)), 1e-12);
    EXPECT_NEAR(z.upper, z.lower, 1e-12);
  }
}

TEST(FloatMode, ModelsAreGeneratedAndWrittenTheSame) {
  const ScratchFolder folder;
  const auto written = [&] {
    Model model = generate({"square:4x4", "uniform:0.3", "gaussian:0.7"});
    model.add_offset(3e-310);
    model.add_field("0", 0.1);
    write_model(model, folder.path("m.ising"));
    return contents_of(folder.path("m.ising"));
  };
  EXPECT_EQ(in_foreign_mode(written), written());
}

TEST(FloatMode, EveryWorkerHasTheDefault) {
  for (const int threads : {1, 4}) {
    const auto wrong = [&] {
      return count_where(threads, 64 * kLightGrain,
                         [](std::size_t) { return !is_default_float_mode(); });
    };
    EXPECT_EQ(in_foreign_mode(wrong), 0);
  }
}

#if defined(__GLIBC__) && defined(__x86_64__)
TEST(FloatMode, TrapsAreMasked) {
  const Model model = generate({"square:4x4", "1", "gaussian:1000"});
  const double expected = log_z(model).upper;
  const FloatMode restores;
  std::feclearexcept(FE_ALL_EXCEPT);
  feenableexcept(FE_ALL_EXCEPT);
  const LogZ found = log_z(model);
  const int traps = fedisableexcept(FE_ALL_EXCEPT);
  EXPECT_EQ(traps, FE_ALL_EXCEPT);
  EXPECT_EQ(found.upper, expected);
}
#endif

TEST(FloatMode, ACallbackRunsInTheCallersModeAndCannotChangeOurs) {
  const int calls_in_foreign_mode = in_foreign_mode([] {
    int calls = 0;
    read_text("a b\n", "", {.on_notice = [&](auto) { calls += is_default_float_mode() ? 0 : 1; }});
    return calls;
  });
  EXPECT_EQ(calls_in_foreign_mode, 2);

  const FloatMode mode;
  mode.for_caller(std::function<void()>(spoil_float_mode))();
  EXPECT_TRUE(is_default_float_mode());
  EXPECT_FALSE(mode.for_caller(std::function<void()>()));
}

TEST(FloatMode, TheCallbacksOfAQueryRunInTheCallersModeToo) {
  const Model model = generate({"square:8x8", "1", "gaussian:2"});
  std::array<bool, 3> was_foreign{};
  const Options options{.on_progress = [&](auto&) { was_foreign[0] = !is_default_float_mode(); },
                        .on_trace = [&](auto) { was_foreign[1] = !is_default_float_mode(); }};
  in_foreign_mode([&] {
    return sample(model, options, {}, [&](auto) { was_foreign[2] = !is_default_float_mode(); });
  });
  EXPECT_EQ(was_foreign, (std::array{true, true, true}));

  const LogZ spoiled = log_z(model, {.on_progress = [](auto&) { spoil_float_mode(); },
                                     .on_trace = [](auto) { spoil_float_mode(); }});
  EXPECT_EQ(spoiled.lower, log_z(model).lower);
}

}  // namespace
}  // namespace spinbound
