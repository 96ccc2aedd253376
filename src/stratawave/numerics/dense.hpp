#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

namespace stratawave {

/// A matrix by rows, stored so that vector instructions need no special case at its edges: the rows are padded with
/// zeros to a multiple of 8 numbers, and their number to a multiple of 4.
template <typename Number>
class PaddedMatrix {
 public:
  PaddedMatrix() = default;
  PaddedMatrix(std::size_t rows, std::size_t columns) { reset(rows, columns); }

  /// Makes it zero and of this size, keeping its memory.
  void reset(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    stride_ = (columns + 7) / 8 * 8;
    const std::size_t size = (rows + 3) / 4 * 4 * stride_;
    if (8 * lines_.size() < size) lines_ = std::vector<Line>(size / 8);
    if (size > 0) std::fill_n((*this)[0], size, Number{});
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::size_t stride() const { return stride_; }
  [[nodiscard]] Number* operator[](std::size_t row) { return reinterpret_cast<Number*>(lines_.data()) + row * stride_; }
  [[nodiscard]] const Number* operator[](std::size_t row) const {
    return reinterpret_cast<const Number*>(lines_.data()) + row * stride_;
  }

 private:
  /// A vector that straddles two cache lines takes twice as long to load.
  struct alignas(8 * sizeof(Number)) Line {
    std::array<Number, 8> values;
  };

  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::size_t stride_ = 0;
  std::vector<Line> lines_;
};

using DenseMatrix = PaddedMatrix<double>;
using SingleMatrix = PaddedMatrix<float>;

/// sum += left right, with the processor's widest vectors. Eigen fixes its instructions when it is compiled, which in a
/// portable build makes it several times slower at this.
void add_product(const DenseMatrix& left, const DenseMatrix& right, DenseMatrix& sum);

/// The same in single precision, which is up to twice as fast.
void add_product(const DenseMatrix& left, const SingleMatrix& right, DenseMatrix& sum);

/// sum += factor rows' rows, in the upper triangle. The lower one is left with no meaning.
void add_gram(const DenseMatrix& rows, double factor, DenseMatrix& sum);

/// Eliminates the first `count` unknowns of a symmetric matrix in place, using its upper triangle alone. Their rows
/// become those of the Cholesky factor U, with A = U'U, and the rest becomes the Schur complement. Further columns are
/// carried along as right-hand sides. False if the matrix is not positive definite.
[[nodiscard]] bool eliminate(DenseMatrix& matrix, std::size_t count);

/// Solves U x = b for the first `count` of `x`, which hold b, after `eliminate`. The later ones are already known.
void substitute_back(const DenseMatrix& factor, std::size_t count, std::span<double> x);

}  // namespace stratawave
