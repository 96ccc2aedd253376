#pragma once

#include <optional>
#include <span>
#include <vector>

namespace stratawave {

struct LinearRegression {
  std::vector<double> coefficients;
  std::vector<double> errors;     ///< Standard errors; NaN with no more values than coefficients.
  std::vector<double> residuals;  ///< Value less fit.
  double scatter = 0.0;           ///< Standard deviation of the residuals, allowing for the coefficients; or NaN.
};

/// Ordinary least squares: values = sum of coefficient times column. Nothing if the columns cannot be told apart.
[[nodiscard]] std::optional<LinearRegression> regress(const std::vector<std::vector<double>>& columns,
                                                      std::span<const double> values);

}  // namespace stratawave
