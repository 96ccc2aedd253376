#pragma once

#include <functional>
#include <span>
#include <vector>

namespace stratawave {

/// The 90% interval of a normal variable reaches this many standard deviations to each side.
inline constexpr double deviations_to_p95 = 1.645;
/// The standard deviation of a normal variable over its median absolute deviation.
inline constexpr double deviation_per_mad = 1.4826;

/// One number of each item, by a function or a pointer to a member.
template <typename Items, typename Number>
[[nodiscard]] std::vector<double> numbers_of(const Items& items, Number number) {
  std::vector<double> numbers;
  numbers.reserve(items.size());
  for (const auto& item : items) numbers.push_back(std::invoke(number, item));
  return numbers;
}

/// The largest absolute value; 0 if there are none.
[[nodiscard]] double largest_size(std::span<const double> values);

// Each of these throws std::invalid_argument when given no values.

[[nodiscard]] double mean(std::span<const double> values);
[[nodiscard]] double root_mean_square(std::span<const double> values);
/// The mean square about the mean: divided by the count, not by one less.
[[nodiscard]] double variance(std::span<const double> values);

/// The value below which the fraction (0 to 1) of the values lies, linear between neighbours.
[[nodiscard]] double quantile(std::vector<double> values, double fraction);
[[nodiscard]] double median(std::vector<double> values);

/// 1.4826 times the median absolute deviation: the standard deviation of normal data, unmoved by outliers.
[[nodiscard]] double robust_deviation(std::vector<double> values);

/// Values in even ratios, with both ends.
[[nodiscard]] std::vector<double> log_spaced(double first, double last, std::size_t count);

/// Linear interpolation in a table whose `xs` rise. Beyond its ends the end values hold.
[[nodiscard]] double interpolate(std::span<const double> xs, std::span<const double> ys, double x);

/// Where the parabola through a sample and its two neighbours has its vertex, in steps from that sample and held within
/// half a step. 0 for the first and the last sample, and for three in a straight line.
[[nodiscard]] double vertex_offset(std::span<const double> values, std::size_t index);

}  // namespace stratawave
