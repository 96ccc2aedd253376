#include "stratawave/numerics/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/core/error.hpp"

namespace stratawave {

double largest_size(std::span<const double> values) {
  double largest = 0.0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

double mean(std::span<const double> values) {
  require(!values.empty(), "a mean needs at least one value");
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double root_mean_square(std::span<const double> values) {
  require(!values.empty(), "a root mean square needs at least one value");
  return std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0) /
                   static_cast<double>(values.size()));
}

double variance(std::span<const double> values) {
  const double middle = mean(values);
  double sum = 0.0;
  for (const double value : values) sum += (value - middle) * (value - middle);
  return sum / static_cast<double>(values.size());
}

double quantile(std::vector<double> values, double fraction) {
  require(!values.empty() && fraction >= 0.0 && fraction <= 1.0, "a quantile needs values and a fraction from 0 to 1");
  const double rank = fraction * static_cast<double>(values.size() - 1);
  const auto lower = values.begin() + static_cast<std::ptrdiff_t>(rank);
  std::nth_element(values.begin(), lower, values.end());
  const double weight = rank - std::floor(rank);
  if (weight == 0.0) return *lower;
  return std::lerp(*lower, *std::min_element(lower + 1, values.end()), weight);
}

double median(std::vector<double> values) { return quantile(std::move(values), 0.5); }

double robust_deviation(std::vector<double> values) {
  const double middle = median(values);
  for (double& value : values) value = std::abs(value - middle);
  return deviation_per_mad * median(std::move(values));
}

std::vector<double> log_spaced(double first, double last, std::size_t count) {
  std::vector<double> values(count, last);
  for (std::size_t i = 0; i + 1 < count; ++i) {
    values[i] = first * std::pow(last / first, static_cast<double>(i) / static_cast<double>(count - 1));
  }
  return values;
}

double interpolate(std::span<const double> xs, std::span<const double> ys, double x) {
  require(!xs.empty() && xs.size() == ys.size(), "interpolation needs two columns of one length");
  if (!(x > xs.front())) return ys.front();
  if (x >= xs.back()) return ys.back();
  const auto i = static_cast<std::size_t>(std::upper_bound(xs.begin(), xs.end(), x) - xs.begin());
  return std::lerp(ys[i - 1], ys[i], (x - xs[i - 1]) / (xs[i] - xs[i - 1]));
}

double vertex_offset(std::span<const double> values, std::size_t index) {
  require(index < values.size(), "a vertex needs a sample");
  if (index == 0 || index + 1 == values.size()) return 0.0;
  const double bend = values[index - 1] - 2.0 * values[index] + values[index + 1];
  return bend == 0.0 ? 0.0 : std::clamp(0.5 * (values[index - 1] - values[index + 1]) / bend, -0.5, 0.5);
}

}  // namespace stratawave
