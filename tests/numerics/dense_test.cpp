#include "stratawave/numerics/dense.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace stratawave {
namespace {

DenseMatrix uneven_matrix(std::size_t rows, std::size_t columns) {
  DenseMatrix matrix(rows, columns);
  for (std::size_t i = 0; i < rows * columns; ++i)
    matrix[i / columns][i % columns] = std::sin(static_cast<double>(i * i));
  return matrix;
}

TEST(DenseMatrix, AddsAProductAtSizesThatFillNoVector) {
  for (const std::size_t columns : {1, 7, 8, 19, 45}) {
    const DenseMatrix left = uneven_matrix(5, 11);
    const DenseMatrix right = uneven_matrix(11, columns);
    const DenseMatrix before = uneven_matrix(5, columns);
    DenseMatrix sum = before;
    add_product(left, right, sum);
    SingleMatrix rounded(right.rows(), columns);
    for (std::size_t k = 0; k < right.rows(); ++k)
      std::transform(right[k], right[k] + columns, rounded[k], [](double value) { return static_cast<float>(value); });
    DenseMatrix single_sum = before;
    add_product(left, rounded, single_sum);
    for (std::size_t i = 0; i < sum.rows(); ++i) {
      for (std::size_t j = 0; j < columns; ++j) {
        double expected = before[i][j];
        for (std::size_t k = 0; k < right.rows(); ++k) expected += left[i][k] * right[k][j];
        EXPECT_NEAR(sum[i][j], expected, 1e-13);
        EXPECT_NEAR(single_sum[i][j], expected, 1e-5);
      }
    }
  }
}

TEST(DenseMatrix, AddsTheUpperTriangleOfAGramMatrix) {
  for (const std::size_t size : {1, 7, 8, 19, 45}) {
    const DenseMatrix rows = uneven_matrix(11, size);
    const DenseMatrix before = uneven_matrix(size, size);
    DenseMatrix sum = before;
    add_gram(rows, -0.5, sum);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = i; j < size; ++j) {
        double expected = before[i][j];
        for (std::size_t k = 0; k < rows.rows(); ++k) expected -= 0.5 * rows[k][i] * rows[k][j];
        EXPECT_NEAR(sum[i][j], expected, 1e-13);
      }
    }
  }
}

// The second difference of i (n + 1 - i) / 2 is -1, and the last corner is left with minus the sum of that solution.
TEST(DenseMatrix, SolvesPoissonsEquation) {
  constexpr std::size_t count = 13;
  DenseMatrix system(count + 1, count + 1);
  for (std::size_t i = 0; i < count; ++i) {
    system[i][i] = 2.0;
    system[i][i + 1] = -1.0;
    system[i][count] = 1.0;
  }
  ASSERT_TRUE(eliminate(system, count));
  std::vector<double> x(count);
  for (std::size_t i = 0; i < count; ++i) x[i] = system[i][count];
  substitute_back(system, count, x);
  for (std::size_t i = 1; i <= count; ++i) EXPECT_NEAR(x[i - 1], 0.5 * static_cast<double>(i * (count + 1 - i)), 1e-11);
  EXPECT_NEAR(system[count][count], -13.0 * 14.0 * 15.0 / 12.0, 1e-10);
  EXPECT_FALSE(eliminate(system, count + 1));
}

}  // namespace
}  // namespace stratawave
