#include "stratawave/numerics/dense.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stratawave/numerics/dense.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stratawave::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
constexpr std::size_t width = hn::MaxLanes(Tag());
constexpr std::size_t block_rows = 4;

/// A block of the sum stays in registers for the whole inner product.
template <std::size_t Vectors>
HWY_INLINE void add_block(const DenseMatrix& left, const DenseMatrix& right, DenseMatrix& sum, std::size_t row,
                          std::size_t column) {
  hn::Vec<Tag> sums[block_rows * Vectors];
#pragma GCC unroll 12
  for (std::size_t i = 0; i < block_rows * Vectors; ++i)
    sums[i] = hn::LoadU(Tag(), sum[row + i / Vectors] + column + i % Vectors * width);
  for (std::size_t k = 0; k < left.columns(); ++k) {
#pragma GCC unroll 12
    for (std::size_t i = 0; i < block_rows * Vectors; ++i) {
      sums[i] = hn::MulAdd(hn::Set(Tag(), left[row + i / Vectors][k]),
                           hn::LoadU(Tag(), right[k] + column + i % Vectors * width), sums[i]);
    }
  }
#pragma GCC unroll 12
  for (std::size_t i = 0; i < block_rows * Vectors; ++i)
    hn::StoreU(sums[i], Tag(), sum[row + i / Vectors] + column + i % Vectors * width);
}

void add_product_here(const DenseMatrix& left, const DenseMatrix& right, DenseMatrix& sum) {
  for (std::size_t column = 0; column < right.stride(); column += 3 * width) {
    const std::size_t vectors = (right.stride() - column) / width;
    for (std::size_t row = 0; row < left.rows(); row += block_rows) {
      if (vectors >= 3) add_block<3>(left, right, sum, row, column);
      if (vectors == 2) add_block<2>(left, right, sum, row, column);
      if (vectors == 1) add_block<1>(left, right, sum, row, column);
    }
  }
}

bool eliminate_here(DenseMatrix& matrix, std::size_t count) {
  for (std::size_t pivot = 0; pivot < count; ++pivot) {
    double* row = matrix[pivot];
    if (!(row[pivot] > 0.0)) return false;
    const double scale = 1.0 / std::sqrt(row[pivot]);
    for (std::size_t j = pivot; j < matrix.columns(); ++j) row[j] *= scale;
    for (std::size_t i = pivot + 1; i < matrix.rows(); ++i) {
      const auto factor = hn::Set(Tag(), row[i]);
      for (std::size_t j = i / width * width; j < matrix.columns(); j += width)
        hn::StoreU(hn::NegMulAdd(factor, hn::LoadU(Tag(), row + j), hn::LoadU(Tag(), matrix[i] + j)), Tag(),
                   matrix[i] + j);
    }
  }
  return true;
}

}  // namespace
}  // namespace stratawave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratawave {

HWY_EXPORT(add_product_here);
HWY_EXPORT(eliminate_here);

void add_product(const DenseMatrix& left, const DenseMatrix& right, DenseMatrix& sum) {
  require(left.columns() == right.rows() && sum.rows() == left.rows() && sum.columns() == right.columns(),
          "the sizes of the matrices do not agree");
  HWY_DYNAMIC_DISPATCH(add_product_here)(left, right, sum);
}

bool eliminate(DenseMatrix& matrix, std::size_t count) { return HWY_DYNAMIC_DISPATCH(eliminate_here)(matrix, count); }

void substitute_back(const DenseMatrix& factor, std::size_t count, std::span<double> x) {
  for (std::size_t i = count; i-- > 0;) {
    for (std::size_t j = i + 1; j < x.size(); ++j) x[i] -= factor[i][j] * x[j];
    x[i] /= factor[i][i];
  }
}

}  // namespace stratawave
#endif
