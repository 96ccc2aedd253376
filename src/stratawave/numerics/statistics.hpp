#pragma once

#include <span>
#include <vector>

namespace stratawave {

// Each of these throws std::invalid_argument when given no values.

[[nodiscard]] double mean(std::span<const double> values);
[[nodiscard]] double root_mean_square(std::span<const double> values);

/// The value below which the fraction (0 to 1) of the values lies, linear between neighbours.
[[nodiscard]] double quantile(std::vector<double> values, double fraction);
[[nodiscard]] double median(std::vector<double> values);

/// 1.4826 times the median absolute deviation: the standard deviation of normal data, unmoved by outliers.
[[nodiscard]] double robust_deviation(std::vector<double> values);

/// Linear interpolation in a table whose `xs` rise. Beyond its ends the end values hold.
[[nodiscard]] double interpolate(std::span<const double> xs, std::span<const double> ys, double x);

}  // namespace stratawave
