#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/soil/fits/calibration.hpp"

namespace stratawave::detail {

/// Throws std::invalid_argument, as "the test NAME PROBLEM", unless the condition holds.
void require_of_test(const std::string& name, bool condition, const char* problem);

/// At most `most` of the readings, evenly spread, with the first and the last.
[[nodiscard]] std::vector<std::size_t> thinned_readings(const std::vector<std::size_t>& readings, std::size_t most);

[[nodiscard]] std::vector<double> values_at(const std::vector<double>& column, std::span<const std::size_t> readings);

struct LoadingStages {
  std::vector<std::size_t> first_loading;
  std::vector<std::vector<std::size_t>> loops;  ///< Each of unloading and reloading.
};

/// A loop is a run of readings behind the greatest strain so far, in which the deviator falls by more than noise can
/// explain.
[[nodiscard]] LoadingStages loading_stages(const TriaxialRecord& record);

/// Warns of a test that does not start from an isotropic stress.
void check_isotropic_start(const TriaxialRecord& record, Diagnostics& diagnostics);

/// Sets the misfits of the deviator from the tests' models, and warns if it is large.
void measure_deviator_misfit(std::span<const TriaxialRecord> records, TriaxialFit& fit);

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
