#pragma once

#include <optional>

namespace stratawave {

/// From the 5th to the 95th percentile.
struct Interval {
  double p05 = 0.0;
  double p95 = 0.0;
};

/// A value and, where the method gives one, its 90% interval.
struct Estimate {
  double value = 0.0;
  std::optional<Interval> interval;
  std::optional<double> standard_error;  ///< In the unit of the value; only a least-squares fit gives one.
};

}  // namespace stratawave
