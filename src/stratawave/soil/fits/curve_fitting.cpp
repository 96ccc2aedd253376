#include "stratawave/soil/detail/curve_fitting.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

using Point = std::vector<double>;

/// The free parameters, each scaled to run from 0 to 1 between its limits.
class Problem {
 public:
  Problem(const std::vector<CurveParameter>& parameters, const CurveResiduals& curves_of)
      : parameters_(parameters), curves_of_(curves_of) {
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      if (!parameters[i].given) free_.push_back(i);
    }
  }

  [[nodiscard]] std::size_t size() const { return free_.size(); }
  [[nodiscard]] std::size_t place(std::size_t k) const { return free_[k]; }

  [[nodiscard]] double value_of(std::size_t k, double scaled) const {
    const CurveParameter& p = parameters_[free_[k]];
    const double part = std::clamp(scaled, 0.0, 1.0);
    return p.logarithmic ? p.least * std::pow(p.most / p.least, part) : std::lerp(p.least, p.most, part);
  }

  [[nodiscard]] Point scaled(const std::vector<double>& values) const {
    Point point(size());
    for (std::size_t k = 0; k < size(); ++k) {
      const CurveParameter& p = parameters_[free_[k]];
      const double value = std::clamp(values[free_[k]], p.least, p.most);
      point[k] = p.logarithmic ? std::log(value / p.least) / std::log(p.most / p.least)
                               : (value - p.least) / (p.most - p.least);
    }
    return point;
  }

  [[nodiscard]] std::vector<double> values(const Point& point) const {
    std::vector<double> all = numbers_of(parameters_, [](const CurveParameter& p) { return p.given.value_or(0.0); });
    for (std::size_t k = 0; k < size(); ++k) all[free_[k]] = value_of(k, point[k]);
    return all;
  }

  [[nodiscard]] std::vector<double> residuals(const Point& point) const {
    std::vector<double> all;
    for (const std::vector<double>& curve : curves_of_(values(point)))
      all.insert(all.end(), curve.begin(), curve.end());
    return all;
  }

  /// Of the residuals with their sign turned, as NormalEquations has it.
  [[nodiscard]] Matrix jacobian(const Point& point, const std::vector<double>& here) const {
    Matrix slopes;
    for (std::size_t k = 0; k < size(); ++k) {
      const double step = point[k] < 0.5 ? 1e-5 : -1e-5;
      Point moved = point;
      moved[k] += step;
      for (double& slope : slopes.emplace_back(add_scaled(here, -1.0, residuals(moved)))) slope /= step;
    }
    return slopes;
  }

  [[nodiscard]] TrialPoint evaluate(const Point& point) const {
    const std::vector<double> here = residuals(point);
    const auto linearise = [this, point, here] {
      const Matrix slopes = jacobian(point, here);
      return NormalEquations{normal_matrix(slopes), transposed_times(slopes, here)};
    };
    return {dot(here, here), linearise};
  }

 private:
  const std::vector<CurveParameter>& parameters_;
  const CurveResiduals& curves_of_;
  std::vector<std::size_t> free_;
};

/// The sum of N (1 - r) / (1 + r) over the curves, for the correlation r of neighbouring residuals. A curve counts for
/// at least two readings, a level and a trend.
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

Point scaled_errors(const Problem& problem, const Point& point, const std::vector<std::vector<double>>& curves,
                    std::size_t curves_per_test) {
  const std::vector<double> here = problem.residuals(point);
  const Matrix slopes = problem.jacobian(point, here);
  const double freedom = std::max(independent_readings(curves) - static_cast<double>(problem.size()), 1.0);
  // No laboratory reads better than a thousandth of the peak, and a perfect fit must still show what it leaves open.
  const double noise = std::max(dot(here, here) / freedom, 1e-6);
  // Damping by that variance amounts to knowing only that each parameter lies within its limits.
  const Matrix inverse = Cholesky(normal_matrix(slopes), noise).inverse();

  const std::size_t tests = curves.size() / curves_per_test;
  Point jackknife(problem.size(), 0.0);
  for (std::size_t test = 0, first = 0, end = 0; test < tests && tests >= 3; ++test, first = end) {
    for (std::size_t i = 0; i < curves_per_test; ++i) end += curves[test * curves_per_test + i].size();
    Matrix others = slopes;
    for (std::vector<double>& column : others) std::fill(column.data() + first, column.data() + end, 0.0);
    const Point own_pull = add_scaled(transposed_times(slopes, here), -1.0, transposed_times(others, here));
    const Point shift = Cholesky(normal_matrix(others), noise).solve(own_pull);
    for (std::size_t k = 0; k < shift.size(); ++k)
      jackknife[k] += shift[k] * shift[k] * (1.0 - 1.0 / static_cast<double>(tests));
  }
  Point errors(problem.size());
  for (std::size_t k = 0; k < errors.size(); ++k) errors[k] = std::sqrt(std::max(noise * inverse[k][k], jackknife[k]));
  return errors;
}

void describe(const CurveParameter& parameter, const Estimate& estimate, double scaled, Diagnostics& diagnostics) {
  const auto [p05, p95] = *estimate.interval;
  const bool loose =
      parameter.logarithmic ? p95 > 4.0 * p05 : *estimate.standard_error > 0.25 * (parameter.most - parameter.least);
  if (loose) {
    diagnostics.warn("poorly_fixed", fmt::format("These tests do not fix {}: it may be anywhere from {:.3g} to {:.3g}.",
                                                 parameter.name, p05, p95));
  } else if (scaled <= 0.0 || scaled >= 1.0) {
    diagnostics.warn("at_limit", fmt::format("The fit took {} to its limit of {:.3g}, which shows that the model lacks "
                                             "something that the soil does.",
                                             parameter.name, estimate.value));
  }
}

}  // namespace

void require_of_test(const std::string& name, bool condition, const char* problem) {
  if (!condition) throw std::invalid_argument(fmt::format("the test {} {}", name, problem));
}

Estimate lognormal_estimate(double value, double log_error) {
  const double factor = std::exp(deviations_to_p95 * log_error);
  return {value, Interval{value / factor, value * factor}, value * log_error};
}

CurveSolution fit_curves(const std::vector<CurveParameter>& parameters, const std::vector<std::vector<double>>& starts,
                         const CurveResiduals& residuals, std::size_t curves_per_test) {
  const Problem problem(parameters, residuals);
  Point best;
  double least = HUGE_VAL;
  for (const std::vector<double>& start : starts) {
    Point point = problem.scaled(start);
    const double cost = levenberg_marquardt([&](const Point& trial) { return problem.evaluate(trial); }, point,
                                            Point(point.size(), 0.0), Point(point.size(), 1.0));
    if (cost < least) {
      least = cost;
      best = point;
    }
  }
  require(std::isfinite(least), "the model cannot be evaluated on these readings");

  CurveSolution solution{problem.values(best)};
  for (std::size_t i = 0; i < parameters.size(); ++i)
    solution.estimates.push_back({parameters[i].name, {solution.values[i]}});
  const Point errors = scaled_errors(problem, best, residuals(solution.values), curves_per_test);
  for (std::size_t k = 0; k < problem.size(); ++k) {
    const CurveParameter& p = parameters[problem.place(k)];
    Estimate& estimate = solution.estimates[problem.place(k)].estimate;
    estimate.standard_error =
        errors[k] * (p.logarithmic ? estimate.value * std::log(p.most / p.least) : p.most - p.least);
    const double margin = deviations_to_p95 * errors[k];
    estimate.interval = {problem.value_of(k, best[k] - margin), problem.value_of(k, best[k] + margin)};
    describe(p, estimate, best[k], solution.diagnostics);
  }
  return solution;
}

}  // namespace stratawave::detail
