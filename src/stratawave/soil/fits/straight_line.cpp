#include "stratawave/soil/detail/straight_line.hpp"

#include <cmath>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {

SoilLine line_through(std::span<const double> xs, std::span<const double> ys) {
  SoilLine line{mean(xs), mean(ys)};
  double products = 0.0;
  for (std::size_t i = 0; i < xs.size(); ++i) {
    line.spread += std::pow(xs[i] - line.mean_x, 2);
    products += (xs[i] - line.mean_x) * (ys[i] - line.mean_y);
  }
  if (line.spread > 0.0) line.slope = products / line.spread;
  for (std::size_t i = 0; i < xs.size(); ++i) line.misses += std::pow(ys[i] - line.at(xs[i]), 2);
  return line;
}

}  // namespace stratawave::detail
