#pragma once

#include <span>

namespace stratawave::detail {

/// The least-squares line through some points.
struct SoilLine {
  double mean_x = 0.0;
  double mean_y = 0.0;
  double slope = 0.0;
  double spread = 0.0;  ///< The sum of squares of x about its mean.
  double misses = 0.0;  ///< The sum of squares of y about the line.

  [[nodiscard]] double at(double x) const { return mean_y + slope * (x - mean_x); }
};

/// The slope is 0 if all x are the same.
[[nodiscard]] SoilLine line_through(std::span<const double> xs, std::span<const double> ys);

}  // namespace stratawave::detail
