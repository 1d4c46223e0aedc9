// The loop of every property test.
#pragma once

#include <hwy/targets.h>

#include "support/enumeration.hpp"

namespace spinbound::testing {

/// Calls `check(spec, truth, rng)` on seeded random models of all sizes of terms, until one fails.
template <class Check>
void for_each_model(std::uint64_t seed, int count, int max_spins, const Check& check) {
  Rng rng(seed);
  for (int i = 0; i < scaled(count) && !::testing::Test::HasFailure(); ++i) {
    const Spec spec = random_spec(rng, max_spins, static_cast<Sizes>(i % 3));
    SCOPED_TRACE(spec.text());
    check(spec, Enumeration(spec), rng);
  }
}

/// Calls `check()` with the table kernels of each instruction set that this processor has.
template <class Check>
void for_each_instruction_set(const Check& check) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    check();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace spinbound::testing
