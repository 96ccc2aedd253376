#include "stratawave/core/depth_column.hpp"

#include <algorithm>

#include "stratawave/core/error.hpp"

namespace stratawave {

double value_at(const DepthColumn& column, double depth) {
  require(!column.empty(), "the depth column is empty");
  const auto below = std::ranges::upper_bound(column.begin() + 1, column.end(), depth, {}, &DepthStep::top);
  return (below - 1)->value;
}

double harmonic_mean(const DepthColumn& column, double top, double bottom) {
  require(!column.empty() && top >= 0.0 && bottom > top, "an average needs a column and a depth range in the ground");
  double time = 0.0;
  for (std::size_t i = 0; i < column.size(); ++i) {
    const double from = std::max(top, column[i].top);
    const double to = i + 1 < column.size() ? std::min(bottom, column[i + 1].top) : bottom;
    if (to > from) time += (to - from) / column[i].value;
  }
  return (bottom - top) / time;
}

}  // namespace stratawave
