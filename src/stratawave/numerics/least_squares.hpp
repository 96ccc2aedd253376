#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <vector>

namespace stratawave {

/// A dense matrix, as its columns.
using Matrix = std::vector<std::vector<double>>;

[[nodiscard]] double dot(std::span<const double> first, std::span<const double> second);
/// first + factor second
[[nodiscard]] std::vector<double> add_scaled(std::vector<double> first, double factor, std::span<const double> second);
/// A^T v
[[nodiscard]] std::vector<double> transposed_times(const Matrix& matrix, std::span<const double> vector);
/// A^T A
[[nodiscard]] Matrix normal_matrix(const Matrix& matrix);

/// The factorisation A + shift I = L L^T of a symmetric matrix. Its results mean nothing unless that is positive
/// definite.
class Cholesky {
 public:
  explicit Cholesky(const Matrix& matrix, double shift = 0.0);

  [[nodiscard]] bool is_positive_definite() const { return positive_definite_; }
  [[nodiscard]] std::vector<double> solve_lower(std::vector<double> vector) const;  ///< L^-1 v
  [[nodiscard]] std::vector<double> solve_upper(std::vector<double> vector) const;  ///< L^-T v
  [[nodiscard]] std::vector<double> solve(std::vector<double> vector) const;        ///< (L L^T)^-1 v
  [[nodiscard]] Matrix inverse() const;                                             ///< (L L^T)^-1
  [[nodiscard]] Matrix lower() const;                                               ///< L

 private:
  std::size_t size_;
  std::vector<double> factor_;
  bool positive_definite_ = false;
};

/// y = mean_y + slope (x - mean_x). The means and the sums are weighted.
struct StraightLine {
  double mean_x = 0.0;
  double mean_y = 0.0;
  double slope = 0.0;
  double x_squares = 0.0;         ///< The sum of squares of x about its mean.
  double residual_squares = 0.0;  ///< The sum of squares of y about the line.

  [[nodiscard]] double at(double x) const { return mean_y + slope * (x - mean_x); }
};

/// The least-squares line through one or more points; no weights means equal ones. Level if all x are the same.
[[nodiscard]] StraightLine fit_line(std::span<const double> xs, std::span<const double> ys,
                                    std::span<const double> weights = {});

/// The median of the slopes between all pairs of points more than `least_gap` apart in x (Theil 1950, Sen 1968), which
/// outliers hardly move. 0 if there is no such pair.
[[nodiscard]] double theil_sen_slope(std::span<const double> xs, std::span<const double> ys, double least_gap = 0.0);

struct LinearRegression {
  std::vector<double> coefficients;
  std::vector<double> errors;     ///< Standard errors; NaN with no more values than coefficients.
  std::vector<double> residuals;  ///< Value less fit.
  double scatter = 0.0;           ///< Standard deviation of the residuals, allowing for the coefficients; or NaN.
};

/// Ordinary least squares: values = sum of coefficient times column. Nothing if the columns cannot be told apart.
[[nodiscard]] std::optional<LinearRegression> regress(const Matrix& columns, std::span<const double> values);

/// For residuals r that a small step s changes to r - J s.
struct NormalEquations {
  Matrix matrix;                   ///< J^T J
  std::vector<double> right_side;  ///< J^T r
};

/// A point of a search with its cost. Only the points that are accepted are linearised.
struct TrialPoint {
  double cost = 0.0;
  std::function<NormalEquations()> linearise;
};

struct MarquardtOptions {
  int most_iterations = 100;
  int most_attempts = std::numeric_limits<int>::max();  ///< At a step that lowers the cost, in one iteration.
  double damping_rise = 5.0;    ///< The damping starts at 1, and is multiplied by this after a step that fails,
  double damping_fall = 0.125;  ///< and by this after one that succeeds.
  double least_damping = 1e-9;
  double most_damping = 1e9;
  double longest_step = HUGE_VAL;     ///< In any one parameter.
  double least_gain = 0.0;            ///< The search ends when the cost falls by less than this,
  double least_relative_gain = 1e-7;  ///< or by less than this share of itself.
};

/// Lowers a cost from a start within bounds by steps (J^T J + damping I)^-1 J^T r (Levenberg 1944, Marquardt 1963), and
/// returns the cost at the point where it ends. The parameters should be of like scale.
double levenberg_marquardt(const std::function<TrialPoint(const std::vector<double>&)>& evaluate,
                           std::vector<double>& point, std::span<const double> lower, std::span<const double> upper,
                           const MarquardtOptions& options = {});

}  // namespace stratawave
