#include "stratawave/numerics/least_squares.hpp"

#include <Eigen/Cholesky>
#include <Eigen/QR>

#include <algorithm>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

auto as_eigen(std::span<const double> values) {
  return Eigen::Map<const Eigen::VectorXd>(values.data(), std::ssize(values));
}
auto as_output(std::vector<double>& values) { return Eigen::Map<Eigen::VectorXd>(values.data(), std::ssize(values)); }

auto as_square(const std::vector<double>& values, std::size_t size) {
  return Eigen::Map<const Eigen::MatrixXd>(values.data(), static_cast<Eigen::Index>(size),
                                           static_cast<Eigen::Index>(size));
}

Eigen::MatrixXd dense_matrix(const Matrix& columns, std::size_t rows) {
  Eigen::MatrixXd matrix(rows, columns.size());
  for (Eigen::Index k = 0; k < matrix.cols(); ++k) {
    require(columns[k].size() == rows, "a column has the wrong length");
    matrix.col(k) = as_eigen(columns[k]);
  }
  return matrix;
}

std::vector<double> damped_step(NormalEquations equations, double damping, std::vector<double> point,
                                std::span<const double> lower, std::span<const double> upper, double longest) {
  constexpr double immovable = 1e14;  // The damping of a parameter that presses against its bound.
  for (std::size_t k = 0; k < point.size(); ++k) {
    const bool held = equations.right_side[k] < 0.0 ? point[k] <= lower[k] : point[k] >= upper[k];
    equations.matrix[k][k] += held ? immovable : damping;
  }
  const std::vector<double> step = Cholesky(equations.matrix).solve(equations.right_side);
  const double excess = std::max(1.0, as_eigen(step).cwiseAbs().maxCoeff() / longest);
  for (std::size_t k = 0; k < point.size(); ++k) point[k] = std::clamp(point[k] + step[k] / excess, lower[k], upper[k]);
  return point;
}

}  // namespace

double dot(std::span<const double> first, std::span<const double> second) {
  require(first.size() == second.size(), "a product needs vectors of one length");
  return as_eigen(first).dot(as_eigen(second));
}

std::vector<double> add_scaled(std::vector<double> first, double factor, std::span<const double> second) {
  require(first.size() == second.size(), "a sum needs vectors of one length");
  as_output(first) += factor * as_eigen(second);
  return first;
}

std::vector<double> transposed_times(const Matrix& matrix, std::span<const double> vector) {
  return numbers_of(matrix, [&](const std::vector<double>& column) { return dot(column, vector); });
}

Matrix normal_matrix(const Matrix& matrix) {
  Matrix normal(matrix.size());
  for (std::size_t k = 0; k < matrix.size(); ++k) normal[k] = transposed_times(matrix, matrix[k]);
  return normal;
}

Cholesky::Cholesky(const Matrix& matrix, double shift) : size_(matrix.size()) {
  Eigen::MatrixXd shifted = dense_matrix(matrix, size_);
  shifted.diagonal().array() += shift;
  const Eigen::LLT<Eigen::MatrixXd> factorisation(shifted);
  shifted = factorisation.matrixL();
  positive_definite_ = factorisation.info() == Eigen::Success && shifted.allFinite();
  factor_.assign(shifted.data(), shifted.data() + shifted.size());
}

std::vector<double> Cholesky::solve_lower(std::vector<double> vector) const {
  require(vector.size() == size_, "a vector must be as long as its matrix");
  as_square(factor_, size_).triangularView<Eigen::Lower>().solveInPlace(as_output(vector));
  return vector;
}

std::vector<double> Cholesky::solve_upper(std::vector<double> vector) const {
  require(vector.size() == size_, "a vector must be as long as its matrix");
  as_square(factor_, size_).transpose().triangularView<Eigen::Upper>().solveInPlace(as_output(vector));
  return vector;
}

std::vector<double> Cholesky::solve(std::vector<double> vector) const {
  return solve_upper(solve_lower(std::move(vector)));
}

Matrix Cholesky::inverse() const {
  Matrix columns(size_, std::vector(size_, 0.0));
  for (std::size_t k = 0; k < size_; ++k) {
    columns[k][k] = 1.0;
    columns[k] = solve(columns[k]);
  }
  return columns;
}

Matrix Cholesky::lower() const {
  Matrix columns(size_);
  for (std::size_t k = 0; k < size_; ++k)
    columns[k].assign(factor_.data() + k * size_, factor_.data() + (k + 1) * size_);
  return columns;
}

StraightLine fit_line(std::span<const double> xs, std::span<const double> ys, std::span<const double> weights) {
  require(!xs.empty() && ys.size() == xs.size() && (weights.empty() || weights.size() == xs.size()),
          "a line needs points, in columns of one length");
  const auto sum = [&](auto term) {
    double total = 0.0;
    for (std::size_t i = 0; i < xs.size(); ++i) total += (weights.empty() ? 1.0 : weights[i]) * term(xs[i], ys[i]);
    return total;
  };
  const double weight = sum([](double, double) { return 1.0; });
  StraightLine line{sum([](double x, double) { return x; }) / weight, sum([](double, double y) { return y; }) / weight};
  line.x_squares = sum([&](double x, double) { return std::pow(x - line.mean_x, 2); });
  const double products = sum([&](double x, double y) { return (x - line.mean_x) * (y - line.mean_y); });
  if (line.x_squares > 0.0) line.slope = products / line.x_squares;
  line.residual_squares = sum([&](double x, double y) { return std::pow(y - line.at(x), 2); });
  return line;
}

double theil_sen_slope(std::span<const double> xs, std::span<const double> ys, double least_gap) {
  require(xs.size() == ys.size(), "a line needs columns of one length");
  std::vector<double> slopes;
  for (std::size_t i = 0; i < xs.size(); ++i) {
    for (std::size_t j = 0; j < xs.size(); ++j) {
      if (xs[j] > xs[i] + least_gap) slopes.push_back((ys[j] - ys[i]) / (xs[j] - xs[i]));
    }
  }
  return slopes.empty() ? 0.0 : median(std::move(slopes));
}

// With A = Q R, the coefficients are R^-1 Q^T y, and their covariance is scatter^2 R^-1 R^-T.
std::optional<LinearRegression> regress(const Matrix& columns, std::span<const double> values) {
  constexpr double least_independent_share = 1e-8;  // Of a column's length, outside the span of those before it.
  const Eigen::MatrixXd design = dense_matrix(columns, values.size());
  const Eigen::Index count = design.cols();
  if (design.rows() < count) return {};
  const Eigen::HouseholderQR<Eigen::MatrixXd> qr(design);
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Identity(count, count);
  for (Eigen::Index k = 0; k < count; ++k) {
    if (!(std::abs(qr.matrixQR()(k, k)) > least_independent_share * design.col(k).norm())) return {};
  }
  qr.matrixQR().topRows(count).triangularView<Eigen::Upper>().solveInPlace(inverse);
  const Eigen::VectorXd coefficients = qr.solve(as_eigen(values));
  LinearRegression fit{{coefficients.begin(), coefficients.end()}, {}, {values.begin(), values.end()}};
  as_output(fit.residuals) -= design.lazyProduct(coefficients);
  const auto freedom = static_cast<double>(design.rows() - count);
  fit.scatter = freedom > 0.0 ? std::sqrt(dot(fit.residuals, fit.residuals) / freedom) : std::nan("");
  for (Eigen::Index k = 0; k < count; ++k) fit.errors.push_back(fit.scatter * inverse.row(k).norm());
  return fit;
}

double levenberg_marquardt(const std::function<TrialPoint(const std::vector<double>&)>& evaluate,
                           std::vector<double>& point, std::span<const double> lower, std::span<const double> upper,
                           const MarquardtOptions& options) {
  require(lower.size() == point.size() && upper.size() == point.size(), "each parameter needs its two bounds");
  TrialPoint here = evaluate(point);
  double damping = 1.0;
  for (int iteration = 0; iteration < options.most_iterations && !point.empty(); ++iteration) {
    const NormalEquations equations = here.linearise();
    const double before = here.cost;
    for (int attempt = 0; attempt < options.most_attempts && damping < options.most_damping; ++attempt) {
      std::vector<double> next = damped_step(equations, damping, point, lower, upper, options.longest_step);
      if (TrialPoint there = evaluate(next); there.cost < before) {
        here = std::move(there);
        point = std::move(next);
        break;
      }
      damping *= options.damping_rise;
    }
    const double gain = before - here.cost;
    if (!(gain > 0.0) || gain < options.least_gain || gain < options.least_relative_gain * before) break;
    damping = std::max(damping * options.damping_fall, options.least_damping);
  }
  return here.cost;
}

}  // namespace stratawave
