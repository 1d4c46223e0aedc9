// The bounds that the sweep assumes of its linear algebra, on every instruction set.
#include "base/linear/low_rank.hpp"
#include "support/enumeration.hpp"

namespace spinbound::testing {
namespace {

template <class Check>
void for_each_linear_kernels(const Check& check) {
  const LinearKernels* widest = linear_kernels;
  for (const LinearKernels* kernels : supported_linear_kernels()) {
    linear_kernels = kernels;
    check();
  }
  linear_kernels = widest;
}

/// Its rows fall by `decay` each.
Matrix random_matrix(Rng& rng, long rows, long columns, double decay = 1) {
  Matrix matrix(rows, columns, 0);
  std::normal_distribution<double> normal;
  for (long i = 0; i < rows; ++i) {
    for (long j = 0; j < columns; ++j) matrix(i, j) = normal(rng) * std::pow(decay, i);
  }
  return matrix;
}

Real exact_entry(const Matrix& a, const Matrix& b, long i, long j) {
  Real sum;
  for (long k = 0; k < a.columns(); ++k) sum += Real(a(i, k)) * Real(b(k, j));
  return sum;
}

Matrix transposed(const Matrix& matrix) {
  Matrix turned(matrix.columns(), matrix.rows(), 0);
  transpose(turned, matrix);
  return turned;
}

TEST(Linear, ProductsAreWithinGammaOfTheTruth) {
  Rng rng(1);
  for_each_linear_kernels([&] {
    for (int trial = 0; trial < scaled(60); ++trial) {
      const auto size = [&] { return static_cast<long>(1 + rng() % (trial % 2 == 0 ? 5 : 30)); };
      const Matrix a = random_matrix(rng, size(), size());
      // Eigen takes the widest.
      const Matrix b = random_matrix(rng, a.columns(), trial < 6 && trial % 2 == 0 ? 260 : size());
      const auto form = static_cast<Form>(trial % 3);
      Matrix product(a.rows(), b.columns(), 7);
      multiply(product, form == Form::kFirstTransposed ? transposed(a) : a,
               form == Form::kSecondTransposed ? transposed(b) : b, form);
      for (long i = 0; i < a.rows(); ++i) {
        for (long j = 0; j < b.columns(); ++j) {
          double sizes = 0;
          for (long k = 0; k < a.columns(); ++k) sizes += std::abs(a(i, k) * b(k, j));
          ASSERT_LE(std::abs((exact_entry(a, b, i, j) - Real(product(i, j))).to_double()),
                    gamma(a.columns()) * sizes);
        }
      }
    }
  });
}

TEST(Linear, ATriangularSolveHasTheResidualOfSubstitution) {
  Rng rng(5);
  for_each_linear_kernels([&] {
    for (const long size : {1, 3, 17, 70}) {
      Matrix lower = random_matrix(rng, size, size);
      for (long i = 0; i < size; ++i) {
        for (long j = i; j < size; ++j) lower(i, j) = i == j ? 1 : 0;
      }
      const Matrix wanted = random_matrix(rng, size, 9);
      Matrix solved = wanted;
      solve_lower(lower, solved);
      for (long i = 0; i < size; ++i) {
        for (long j = 0; j < wanted.columns(); ++j) {
          double sizes = 0;
          for (long k = 0; k <= i; ++k) sizes += std::abs(lower(i, k) * solved(k, j));
          ASSERT_LE(std::abs((exact_entry(lower, solved, i, j) - Real(wanted(i, j))).to_double()),
                    gamma(size) * sizes);
        }
      }
    }
  });
}

/// Calls `kernel` on the top left of a larger matrix, whose other entries must stay.
template <class Kernel, class Entry>
void expect_entries(Rng& rng, long rows, long columns, const Kernel& kernel, const Entry& entry) {
  const Matrix before = random_matrix(rng, rows + 3, columns + 2);
  Matrix after = before;
  kernel(after.view().some_rows(0, rows).some_columns(0, columns));
  for (long i = 0; i < before.rows(); ++i) {
    for (long j = 0; j < before.columns(); ++j) {
      const bool is_inside = i < rows && j < columns;
      ASSERT_NEAR(after(i, j), is_inside ? entry(i, j, before(i, j)) : before(i, j),
                  is_inside ? 1e-12 : 0);
    }
  }
}

TEST(Linear, KernelsWriteTheirOwnEntriesAndNoOthers) {
  Rng rng(4);
  for_each_linear_kernels([&] {
    for (long rows = 1; rows <= 27; ++rows) {
      const auto columns = static_cast<long>(1 + rng() % 19);
      const Matrix a = random_matrix(rng, rows, columns);
      const Matrix b = random_matrix(rng, rows, columns);
      const Matrix square = random_matrix(rng, rows, rows);
      expect_entries(
          rng, rows, columns, [&](View out) { scale(out, 3, a, Store::kAdd); },
          [&](long i, long j, double old) { return old + 3 * a(i, j); });
      expect_entries(
          rng, rows, columns, [&](View out) { combine(out, 3, a, -2, b); },
          [&](long i, long j, double /*old*/) { return 3 * a(i, j) - 2 * b(i, j); });
      expect_entries(
          rng, columns, rows, [&](View out) { transpose(out, a); },
          [&](long i, long j, double /*old*/) { return a(j, i); });
      expect_entries(
          rng, rows, rows,
          [&](View out) { scale_both_ways(out, a.data(), square, Store::kAssign); },
          [&](long i, long j, double /*old*/) { return a(i, 0) * a(j, 0) * square(i, j); });
      expect_entries(
          rng, rows, columns,
          [&](View out) { multiply(out, square, a, Form::kPlain, Store::kAdd); },
          [&](long i, long j, double old) {
            return old + exact_entry(square, a, i, j).to_double();
          });
    }
  });
}

TEST(Linear, SumsAndSymmetryAreRightForAnyShape) {
  Rng rng(5);
  for_each_linear_kernels([&] {
    for (const long rows : {1, 2, 3, 7, 8, 9, 17, 300}) {
      const Matrix a = random_matrix(rng, rows, static_cast<long>(1 + rng() % 19));
      const Matrix weights = random_matrix(rng, a.columns(), 1);
      double squares = 0;
      double norms = 0;
      for (long j = 0; j < a.columns(); ++j) {
        double own = 0;
        for (long i = 0; i < rows; ++i) own += a(i, j) * a(i, j);
        squares += own;
        norms += weights(j, 0) * std::sqrt(own);
      }
      EXPECT_NEAR(dot(a, a), squares, 1e-9);
      EXPECT_NEAR(weighted_norm(a, weights.data()), norms, 1e-9);
      EXPECT_NEAR(weighted_row_norm(transposed(a), weights.data()), norms, 1e-9);

      const Matrix before = random_matrix(rng, rows, rows);
      Matrix after = before;
      scale_both_ways(after, a.data(), before, Store::kAssign);
      EXPECT_NEAR(weighted_dot(before, before, a.data()), dot(before, after), 1e-8);
      after = before;
      make_symmetric(after);
      for (long i = 0; i < rows * rows; ++i) {
        const auto [r, s] = std::div(i, rows);
        ASSERT_TRUE(after(r, s) == after(s, r) &&
                    (after(r, s) == before(r, s) || after(r, s) == before(s, r)));
      }
    }
  });
}

/// Its size as in Residual.
double true_residual(const Matrix& matrix, const LowRank& factors, const double* weights) {
  double size = 0;
  for (long j = 0; j < matrix.columns(); ++j) {
    double column = 0;
    for (long i = 0; i < matrix.rows(); ++i) {
      const Real rest = Real(matrix(i, j)) - exact_entry(factors.basis, factors.coefficients, i, j);
      column = std::hypot(column, rest.to_double());
    }
    size = weights != nullptr ? size + weights[j] * column : std::hypot(size, column);
  }
  return size;
}

/// With singular values that fall by `decay` each.
Matrix graded_matrix(Rng& rng, long rows, long columns, double decay) {
  Matrix matrix(rows, columns, 0);
  multiply(matrix, random_matrix(rng, rows, 20), random_matrix(rng, 20, columns, decay));
  return matrix;
}

TEST(LowRank, StopsAtTheToleranceWithAnOrthonormalBasis) {
  Rng rng(2);
  for_each_linear_kernels([&] {
    const Matrix matrix = graded_matrix(rng, 30, 25, 0.1);
    LowRank factors;
    for (const int digits : {2, 6, 11}) {
      factors.factorise(matrix, nullptr, {std::pow(0.1, digits), 100, true});
      const Residual residual = factors.check(nullptr);
      EXPECT_NEAR(factors.basis.columns(), digits + 2, 1);
      EXPECT_LE(residual.dropped, 1.01 * std::pow(0.1, digits));
      EXPECT_LT(residual.stretch, 1 + 1e-10);
      EXPECT_LT(residual.overlap, 1e-13);
    }
    factors.factorise(matrix, nullptr, {0, 3, false});
    EXPECT_EQ(factors.basis.columns(), 3);
  });
}

TEST(LowRank, BoundsItsResidualWithTheRounding) {
  Rng rng(3);
  LowRank factors;
  int all_rounding = 0;
  for_each_linear_kernels([&] {
    for (int trial = 0; trial < scaled(60); ++trial) {
      const auto size = [&] { return static_cast<long>(1 + rng() % (trial % 6 == 0 ? 90 : 9)); };
      const Matrix matrix = graded_matrix(rng, size(), size(), trial % 4 < 2 ? 0.2 : 0.9);
      Matrix weights = random_matrix(rng, matrix.columns(), 1);
      for (double& weight : weights) weight = std::exp(5 * weight);
      const double* const own = trial % 3 == 0 ? nullptr : weights.data();
      factors.factorise(matrix, own, {trial % 2 == 0 ? 0 : 0.1, 100, true});
      const Residual residual = factors.check(own);
      const double truth = true_residual(matrix, factors, own);
      EXPECT_LE(std::abs(truth - residual.dropped), residual.rounding + 1e-9 * truth);
      all_rounding += std::abs(truth - residual.dropped) > residual.rounding / 30 ? 1 : 0;
    }
  });
  EXPECT_GT(all_rounding, scaled(60) / 8);
}

TEST(LowRank, TakesTheTermsOffItsRestInTheirOrder) {
  Rng rng(7);
  constexpr long kRows = 270;  // Beyond the size at which Eigen takes over a product.
  constexpr long kColumns = 16;
  const Matrix matrix = graded_matrix(rng, kRows, kColumns, 0.5);
  for_each_linear_kernels([&] {
    Matrix basis(kRows, 12, 0);
    Matrix turned(kColumns, 12, 0);
    Matrix rest(kColumns, kRows, 0);
    Matrix scratch(kColumns, 4, 0);
    ASSERT_EQ(linear_kernels->pivoted_qr(
                  {matrix, nullptr, 1e-5, basis, turned, rest, true, scratch.data()}),
              12);
    for (long i = 0; i < kRows; ++i) {
      for (long j = 0; j < kColumns; ++j) {
        double fused = -matrix(i, j);
        double apart = fused;
        for (long k = 0; k < basis.columns(); ++k) {
          fused = std::fma(basis(i, k), turned(j, k), fused);
          apart += basis(i, k) * turned(j, k);
        }
        ASSERT_TRUE(rest(j, i) == fused || rest(j, i) == apart);
      }
    }
  });
}

TEST(LowRank, MeasuresTheStretchOfAnyBasis) {
  Rng rng(6);
  LowRank factors;
  factors.factorise(graded_matrix(rng, 9, 7, 0.5), nullptr, {0.1, 100, true});
  scale(factors.basis.view().some_columns(0, 1), 2, factors.basis.view().some_columns(0, 1));
  EXPECT_GE(factors.check(nullptr).stretch, 2);
}

}  // namespace
}  // namespace spinbound::testing
