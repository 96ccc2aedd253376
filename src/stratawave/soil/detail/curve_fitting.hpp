#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/soil/fits/calibration.hpp"

namespace stratawave::detail {

/// A median whose natural logarithm has this standard error.
[[nodiscard]] Estimate lognormal_estimate(double value, double log_error);

struct CurveParameter {
  std::string name;
  double least = 0.0;
  double most = 0.0;
  bool logarithmic = false;     ///< For a scale, whose errors are in proportion.
  std::optional<double> given;  ///< Holds it at this value.
};

/// The scaled residuals of the model along each measured curve, for a value of each parameter.
using CurveResiduals = std::function<std::vector<std::vector<double>>(const std::vector<double>& values)>;

struct CurveSolution {
  std::vector<double> values;
  std::vector<NamedEstimate> estimates;
  Diagnostics diagnostics;  ///< Names the parameters that are at a limit, or that the curves do not fix.
};

/// Bounded least squares from each start, keeping the best.
///
/// Readings along a curve are far from independent, so a standard error is the larger of two: that from the covariance,
/// with the number of readings reduced for their serial correlation, and that of a jackknife which leaves out each test
/// in turn. A test has `curves_per_test` curves in a row.
[[nodiscard]] CurveSolution fit_curves(const std::vector<CurveParameter>& parameters,
                                       const std::vector<std::vector<double>>& starts, const CurveResiduals& residuals,
                                       std::size_t curves_per_test = 1);

}  // namespace stratawave::detail
