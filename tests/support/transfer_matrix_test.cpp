#include "support/transfer_matrix.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "support/enumeration.hpp"

namespace spinbound::testing {
namespace {

constexpr double kOracleTolerance = 1e-36;

double gap_between(const Real& a, const Real& b) { return std::abs((a - b).to_double()); }

void expect_same_as_enumeration(const Spec& spec) {
  SCOPED_TRACE(spec.text());
  const Enumeration truth(spec);
  const TransferMatrix matrix(spec);
  EXPECT_EQ(gap_between(matrix.max_log_weight(), truth.max_log_weight()), 0);
  EXPECT_LE(gap_between(matrix.log_z(), truth.log_z()), kOracleTolerance);
  for (int v = 0; v < spec.size; ++v) {
    const Real plus = truth.plus(v);
    EXPECT_FALSE(plus * Real(1 + 0x1p-52) < matrix.plus(v)) << v;
    EXPECT_FALSE(matrix.plus(v) < plus * Real(1 - 0x1p-52)) << v;
    EXPECT_LE(gap_between(matrix.plus(v), plus), kOracleTolerance) << v;
    for (int u = 0; u <= v; ++u) {
      EXPECT_LE(gap_between(matrix.pair(v, u), truth.pair(u, v)), kOracleTolerance)
          << u << ' ' << v;
    }
  }
}

Spec uniform_ring(int size, double coupling) {
  Spec ring{.size = size};
  for (int v = 0; v < size; ++v) ring.couplings.push_back({v, (v + 1) % size, coupling});
  return ring;
}

Real power_of(const Real& base, int exponent) { return (base.log() * Real(exponent)).exp(); }

TEST(TransferMatrix, AgreesWithEnumeration) {
  Rng rng(1);
  for (int i = 0; i < scaled(100) && !HasFailure(); ++i) {
    const Sizes sizes = i % 2 == 0 ? Sizes::kModerate : Sizes::kLarge;
    expect_same_as_enumeration(random_banded_spec(rng, 1, 12, sizes));
    expect_same_as_enumeration(random_spec(rng, 11, sizes));
  }
}

// Z = (2 cosh J)^n (1 + t^n), and spins d apart have the mean (t^d + t^(n-d)) / (1 + t^n), where
// t = tanh J. This J makes t^n about 0.1, so that the closing of the ring matters.
TEST(TransferMatrix, AgreesWithTheClosedFormOfALongRing) {
  constexpr int kSize = 3000;
  constexpr double kCoupling = 4;
  const TransferMatrix matrix(uniform_ring(kSize, kCoupling));
  const Real t = Real(kCoupling).tanh();
  const Real closing = Real(1) + power_of(t, kSize);
  const Real log_link = (Real(kCoupling).exp() + Real(-kCoupling).exp()).log();
  EXPECT_LE(gap_between(matrix.log_z(), log_link * Real(kSize) + closing.log()), kOracleTolerance);
  EXPECT_EQ(gap_between(matrix.max_log_weight(), Real(kSize * kCoupling)), 0);
  for (const int u : {0, 700}) {
    for (const int d : {1, 2, 1500, kSize - 1 - u}) {
      const Real mean = (power_of(t, d) + power_of(t, kSize - d)) / closing;
      EXPECT_LE(gap_between(matrix.pair(u, u + d), mean), kOracleTolerance) << u << ' ' << d;
    }
  }
}

TEST(TransferMatrix, GivesExactValuesExactly) {
  Spec spec = uniform_ring(50, 0.3);
  spec.size = 51;  // The last spin is free.
  const TransferMatrix symmetric(spec);
  EXPECT_TRUE(symmetric.plus(17).is_between(0.5, 0.5));
  EXPECT_TRUE(symmetric.pair(17, 50).is_between(0, 0));

  spec = uniform_ring(50, 0.25);
  for (int v = 0; v < spec.size; ++v) spec.pins.push_back({v, v == 0 ? -1.0 : 1.0});
  const TransferMatrix pinned(spec);
  EXPECT_TRUE(pinned.log_z().is_between(11.5, 11.5));
  EXPECT_TRUE(pinned.plus(0).is_between(0, 0));
  EXPECT_TRUE(pinned.plus(1).is_between(1, 1));
  EXPECT_TRUE(pinned.pair(0, 25).is_between(-1, -1));
}

// Read backwards, a model has other frontiers and other roundings, and the same answers.
TEST(TransferMatrix, GivesTheSameForALargeModelAndItsMirrorImage) {
  Rng rng(2);
  for (int i = 0; i < scaled(10); ++i) {
    const Spec spec =
        random_banded_spec(rng, 100, 3000, i % 2 == 0 ? Sizes::kModerate : Sizes::kLarge);
    const auto mirrored = [&](int v) { return spec.size - 1 - v; };
    Spec mirror = spec;
    for (auto& field : mirror.fields) field.spin = mirrored(field.spin);
    for (auto& pin : mirror.pins) pin.spin = mirrored(pin.spin);
    for (auto& term : mirror.couplings) term = {mirrored(term.u), mirrored(term.v), term.value};
    const TransferMatrix a(spec);
    const TransferMatrix b(mirror);
    ASSERT_LE(gap_between(a.log_z(), b.log_z()), kOracleTolerance);
    ASSERT_EQ(gap_between(a.max_log_weight(), b.max_log_weight()), 0);
    for (const auto& [u, v, j] : spec.couplings) {
      ASSERT_LE(gap_between(a.plus(u), b.plus(mirrored(u))), kOracleTolerance);
      ASSERT_LE(gap_between(a.pair(u, v), b.pair(mirrored(u), mirrored(v))), kOracleTolerance);
    }
  }
}

TEST(TransferMatrix, RefusesWhatItCannotSolve) {
  EXPECT_THROW(TransferMatrix(lattice_spec({20, 20, 1})), std::invalid_argument);
  EXPECT_THROW(TransferMatrix(uniform_ring(10, 1e20)), std::invalid_argument);
}

}  // namespace
}  // namespace spinbound::testing
