#include "stratawave/soil/detail/curve_fitting.hpp"

#include <fmt/format.h>

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// The free parameters, each scaled to run from 0 to 1 between its limits.
class Problem {
 public:
  Problem(const std::vector<CurveParameter>& parameters, const CurveMisses& misses)
      : parameters_(parameters), misses_(misses) {
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      if (!parameters[i].given) free_.push_back(i);
    }
  }

  [[nodiscard]] Index size() const { return static_cast<Index>(free_.size()); }
  [[nodiscard]] std::size_t place(Index k) const { return free_[k]; }

  [[nodiscard]] double value_of(Index k, double scaled) const {
    const CurveParameter& p = parameters_[free_[k]];
    const double part = std::clamp(scaled, 0.0, 1.0);
    return p.logarithmic ? p.least * std::pow(p.most / p.least, part) : std::lerp(p.least, p.most, part);
  }

  [[nodiscard]] VectorXd scaled(const std::vector<double>& values) const {
    VectorXd point(size());
    for (Index k = 0; k < size(); ++k) {
      const CurveParameter& p = parameters_[free_[k]];
      const double value = std::clamp(values[free_[k]], p.least, p.most);
      point[k] = p.logarithmic ? std::log(value / p.least) / std::log(p.most / p.least)
                               : (value - p.least) / (p.most - p.least);
    }
    return point;
  }

  [[nodiscard]] std::vector<double> values(const VectorXd& point) const {
    std::vector<double> all(parameters_.size());
    std::ranges::transform(parameters_, all.begin(), [](const CurveParameter& p) { return p.given.value_or(0.0); });
    for (Index k = 0; k < size(); ++k) all[free_[k]] = value_of(k, point[k]);
    return all;
  }

  [[nodiscard]] VectorXd residuals(const VectorXd& point) const {
    std::vector<double> all;
    for (const std::vector<double>& curve : misses_(values(point))) all.insert(all.end(), curve.begin(), curve.end());
    return Eigen::Map<VectorXd>(all.data(), static_cast<Index>(all.size()));
  }

  [[nodiscard]] MatrixXd jacobian(const VectorXd& point, const VectorXd& here) const {
    MatrixXd slopes(here.size(), size());
    for (Index k = 0; k < size(); ++k) {
      const double step = point[k] < 0.5 ? 1e-5 : -1e-5;
      VectorXd moved = point;
      moved[k] += step;
      slopes.col(k) = (residuals(moved) - here) / step;
    }
    return slopes;
  }

 private:
  const std::vector<CurveParameter>& parameters_;
  const CurveMisses& misses_;
  std::vector<std::size_t> free_;
};

MatrixXd normal_matrix(const MatrixXd& slopes) { return slopes.transpose().lazyProduct(slopes); }

VectorXd solve(MatrixXd normal, double damping, const VectorXd& right) {
  normal.diagonal().array() += damping;
  return normal.ldlt().solve(right);
}

VectorXd descend(const Problem& problem, VectorXd point) {
  VectorXd here = problem.residuals(point);
  double damping = 1.0;
  for (int iteration = 0; iteration < 100 && problem.size() > 0; ++iteration) {
    MatrixXd slopes = problem.jacobian(point, here);
    for (Index k = 0; k < problem.size(); ++k) {
      const double uphill = slopes.col(k).dot(here);
      if ((point[k] <= 0.0 && uphill > 0.0) || (point[k] >= 1.0 && uphill < 0.0)) slopes.col(k).setZero();
    }
    const MatrixXd normal = normal_matrix(slopes);
    const VectorXd gradient = slopes.transpose().lazyProduct(here);
    const double before = here.squaredNorm();
    for (; damping < 1e9; damping *= 5.0) {
      const VectorXd trial = (point - solve(normal, damping, gradient)).cwiseMax(0.0).cwiseMin(1.0);
      const VectorXd there = problem.residuals(trial);
      if (!(there.squaredNorm() < before)) continue;
      point = trial;
      here = there;
      break;
    }
    if (here.squaredNorm() > before * (1.0 - 1e-7)) break;
    damping = std::max(damping / 8.0, 1e-9);
  }
  return point;
}

/// The sum of N (1 - r) / (1 + r) over the curves, for the correlation r of neighbouring misses. A curve counts for at
/// least two readings, a level and a trend.
double independent_readings(const std::vector<std::vector<double>>& curves) {
  double count = 0.0;
  for (const std::vector<double>& curve : curves) {
    double squares = 1e-300;
    double products = 0.0;
    for (std::size_t i = 0; i < curve.size(); ++i) {
      squares += curve[i] * curve[i];
      if (i > 0) products += curve[i] * curve[i - 1];
    }
    const double correlation = std::max(products / squares, 0.0);
    const auto size = static_cast<double>(curve.size());
    count += std::max(size * (1.0 - correlation) / (1.0 + correlation), std::min(size, 2.0));
  }
  return count;
}

VectorXd standard_errors(const Problem& problem, const VectorXd& point, const std::vector<std::vector<double>>& curves,
                         std::size_t curves_per_test) {
  const VectorXd here = problem.residuals(point);
  const MatrixXd slopes = problem.jacobian(point, here);
  const MatrixXd normal = normal_matrix(slopes);
  const double freedom = std::max(independent_readings(curves) - static_cast<double>(problem.size()), 1.0);
  // No laboratory reads better than a thousandth of the peak, and a perfect fit must still show what it leaves open.
  const double variance = std::max(here.squaredNorm() / freedom, 1e-6);
  // Damping by the variance amounts to knowing only that each parameter lies within its limits.
  VectorXd variances(problem.size());
  for (Index k = 0; k < problem.size(); ++k) {
    variances[k] = variance * solve(normal, variance, VectorXd::Unit(problem.size(), k))[k];
  }
  const std::size_t tests = curves.size() / curves_per_test;
  if (tests < 3) return variances.cwiseSqrt();

  VectorXd squares = VectorXd::Zero(problem.size());
  Index first = 0;
  for (std::size_t test = 0; test < tests; ++test) {
    Index rows = 0;
    for (std::size_t i = 0; i < curves_per_test; ++i)
      rows += static_cast<Index>(curves[test * curves_per_test + i].size());
    const MatrixXd own = slopes.middleRows(first, rows);
    const VectorXd pull = own.transpose().lazyProduct(here.segment(first, rows));
    squares += solve(normal - normal_matrix(own), variance, pull).cwiseAbs2();
    first += rows;
  }
  return variances.cwiseMax(squares * (1.0 - 1.0 / static_cast<double>(tests))).cwiseSqrt();
}

void describe(const CurveParameter& parameter, const SoilEstimate& estimate, double scaled, Diagnostics& diagnostics) {
  const bool loose = parameter.logarithmic ? *estimate.p95 > 4.0 * *estimate.p05
                                           : *estimate.standard_error > 0.25 * (parameter.most - parameter.least);
  if (loose) {
    diagnostics.warn("poorly_fixed", fmt::format("These tests do not fix {}: it may be anywhere from {:.3g} to {:.3g}.",
                                                 parameter.name, *estimate.p05, *estimate.p95));
  } else if (scaled <= 0.0 || scaled >= 1.0) {
    diagnostics.warn("at_limit", fmt::format("The fit took {} to its limit of {:.3g}, which shows that the model lacks "
                                             "something that the soil does.",
                                             parameter.name, estimate.value));
  }
}

}  // namespace

CurveSolution fit_curves(const std::vector<CurveParameter>& parameters, const std::vector<std::vector<double>>& starts,
                         const CurveMisses& misses, std::size_t curves_per_test) {
  const Problem problem(parameters, misses);
  VectorXd best;
  double least = HUGE_VAL;
  for (const std::vector<double>& start : starts) {
    const VectorXd point = descend(problem, problem.scaled(start));
    if (const double cost = problem.residuals(point).squaredNorm(); cost < least) {
      least = cost;
      best = point;
    }
  }
  require(std::isfinite(least), "the model cannot be evaluated on these readings");

  CurveSolution solution{problem.values(best)};
  for (std::size_t i = 0; i < parameters.size(); ++i)
    solution.estimates.push_back({parameters[i].name, solution.values[i]});
  const VectorXd errors = standard_errors(problem, best, misses(solution.values), curves_per_test);
  for (Index k = 0; k < problem.size(); ++k) {
    const CurveParameter& p = parameters[problem.place(k)];
    SoilEstimate& estimate = solution.estimates[problem.place(k)];
    estimate.standard_error =
        errors[k] * (p.logarithmic ? estimate.value * std::log(p.most / p.least) : p.most - p.least);
    estimate.p05 = problem.value_of(k, best[k] - errors_to_p95 * errors[k]);
    estimate.p95 = problem.value_of(k, best[k] + errors_to_p95 * errors[k]);
    describe(p, estimate, best[k], solution.diagnostics);
  }
  return solution;
}

}  // namespace stratawave::detail
