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
template <typename Number>
using TagOf = hn::CappedTag<Number, 8>;
using Tag = TagOf<double>;
constexpr std::size_t width = hn::MaxLanes(Tag());
constexpr std::size_t block_rows = 4;

/// Adds `factor` times a block of a product, which stays in registers for the whole inner product.
template <std::size_t Vectors, typename Left, typename Number>
HWY_INLINE void add_block(Left left, const PaddedMatrix<Number>& right, Number factor, PaddedMatrix<Number>& sum,
                          std::size_t row, std::size_t column) {
  constexpr TagOf<Number> tag;
  constexpr std::size_t lanes = hn::MaxLanes(tag);
  hn::Vec<TagOf<Number>> sums[block_rows * Vectors];
#pragma GCC unroll 12
  for (auto& each : sums) each = hn::Zero(tag);
  for (std::size_t k = 0; k < right.rows(); ++k) {
#pragma GCC unroll 12
    for (std::size_t i = 0; i < block_rows * Vectors; ++i) {
      sums[i] = hn::MulAdd(hn::Set(tag, left(row + i / Vectors, k)),
                           hn::LoadU(tag, right[k] + column + i % Vectors * lanes), sums[i]);
    }
  }
#pragma GCC unroll 12
  for (std::size_t i = 0; i < block_rows * Vectors; ++i) {
    Number* place = sum[row + i / Vectors] + column + i % Vectors * lanes;
    hn::StoreU(hn::MulAdd(hn::Set(tag, factor), sums[i], hn::LoadU(tag, place)), tag, place);
  }
}

/// The blocks of some rows, from one column on.
template <typename Left, typename Number>
HWY_INLINE void add_blocks(Left left, const PaddedMatrix<Number>& right, Number factor, PaddedMatrix<Number>& sum,
                           std::size_t row, std::size_t column) {
  constexpr std::size_t lanes = hn::MaxLanes(TagOf<Number>());
  for (; column < right.columns(); column += 3 * lanes) {
    const std::size_t vectors = (right.columns() - column + lanes - 1) / lanes;
    if (vectors >= 3) add_block<3>(left, right, factor, sum, row, column);
    if (vectors == 2) add_block<2>(left, right, factor, sum, row, column);
    if (vectors == 1) add_block<1>(left, right, factor, sum, row, column);
  }
}

void add_single_product_here(const DenseMatrix& left, const SingleMatrix& right, DenseMatrix& sum) {
  const hn::Rebind<float, Tag> singles;
  SingleMatrix rows(block_rows, left.columns());
  SingleMatrix product;
  for (std::size_t row = 0; row < left.rows(); row += block_rows) {
    for (std::size_t i = 0; i < block_rows * left.stride(); i += width)
      hn::StoreU(hn::DemoteTo(singles, hn::LoadU(Tag(), left[row] + i)), singles, rows[0] + i);
    product.reset(block_rows, right.columns());
    add_blocks([&](std::size_t i, std::size_t k) { return rows[i][k]; }, right, 1.0F, product, 0, 0);
    for (std::size_t i = 0; i < block_rows * sum.stride(); i += width)
      hn::StoreU(hn::LoadU(Tag(), sum[row] + i) + hn::PromoteTo(Tag(), hn::LoadU(singles, product[0] + i)), Tag(),
                 sum[row] + i);
  }
}

void add_product_here(const DenseMatrix& left, const DenseMatrix& right, DenseMatrix& sum) {
  for (std::size_t row = 0; row < left.rows(); row += block_rows)
    add_blocks([&](std::size_t i, std::size_t k) { return left[i][k]; }, right, 1.0, sum, row, 0);
}

void add_gram_here(const DenseMatrix& rows, double factor, DenseMatrix& sum) {
  for (std::size_t row = 0; row < sum.rows(); row += block_rows)
    add_blocks([&](std::size_t i, std::size_t k) { return rows[k][i]; }, rows, factor, sum, row, row / width * width);
}

/// Takes the shares of `Count` finished rows, from `first` on, out of a later one.
template <std::size_t Count>
HWY_INLINE void take_out(DenseMatrix& matrix, std::size_t first, std::size_t row) {
  const double* finished = matrix[first];
  double* values = matrix[row];
  const std::size_t stride = matrix.stride();
  hn::Vec<Tag> factors[Count];
#pragma GCC unroll 4
  for (std::size_t k = 0; k < Count; ++k) factors[k] = hn::Set(Tag(), finished[k * stride + row]);
  for (std::size_t j = row / width * width; j < stride; j += width) {
    auto value = hn::LoadU(Tag(), values + j);
#pragma GCC unroll 4
    for (std::size_t k = 0; k < Count; ++k)
      value = hn::NegMulAdd(factors[k], hn::LoadU(Tag(), finished + k * stride + j), value);
    hn::StoreU(value, Tag(), values + j);
  }
}

/// Several pivots share one pass over the rows below them.
template <std::size_t Count>
HWY_INLINE bool eliminate_block(DenseMatrix& matrix, std::size_t first) {
  for (std::size_t pivot = first; pivot < first + Count; ++pivot) {
    double* row = matrix[pivot];
    if (!(row[pivot] > 0.0)) return false;
    const auto scale = hn::Set(Tag(), 1.0 / std::sqrt(row[pivot]));
    for (std::size_t j = pivot / width * width; j < matrix.stride(); j += width)
      hn::StoreU(scale * hn::LoadU(Tag(), row + j), Tag(), row + j);
    for (std::size_t i = pivot + 1; i < first + Count; ++i) take_out<1>(matrix, pivot, i);
  }
  for (std::size_t i = first + Count; i < matrix.rows(); ++i) take_out<Count>(matrix, first, i);
  return true;
}

bool eliminate_here(DenseMatrix& matrix, std::size_t count) {
  bool is_definite = true;
  std::size_t first = 0;
  for (; is_definite && first + block_rows <= count; first += block_rows)
    is_definite = eliminate_block<block_rows>(matrix, first);
  for (; is_definite && first < count; ++first) is_definite = eliminate_block<1>(matrix, first);
  return is_definite;
}

}  // namespace
}  // namespace stratawave::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratawave {

HWY_EXPORT(add_product_here);
HWY_EXPORT(add_single_product_here);
HWY_EXPORT(add_gram_here);
HWY_EXPORT(eliminate_here);

void add_product(const DenseMatrix& left, const DenseMatrix& right, DenseMatrix& sum) {
  require(left.columns() == right.rows() && sum.rows() == left.rows() && sum.columns() == right.columns(),
          "the sizes of the matrices do not agree");
  HWY_DYNAMIC_DISPATCH(add_product_here)(left, right, sum);
}

void add_product(const DenseMatrix& left, const SingleMatrix& right, DenseMatrix& sum) {
  require(left.columns() == right.rows() && sum.rows() == left.rows() && sum.columns() == right.columns(),
          "the sizes of the matrices do not agree");
  HWY_DYNAMIC_DISPATCH(add_single_product_here)(left, right, sum);
}

void add_gram(const DenseMatrix& rows, double factor, DenseMatrix& sum) {
  require(sum.rows() == rows.columns() && sum.columns() == rows.columns(), "the sizes of the matrices do not agree");
  HWY_DYNAMIC_DISPATCH(add_gram_here)(rows, factor, sum);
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
