#pragma once

#include <functional>
#include <span>
#include <vector>

#include "stratawave/numerics/random.hpp"

namespace stratawave::detail {

struct CostedPoint {
  std::vector<double> point;
  double cost = 0.0;
};

/// The least cost found in the unit cube by differential evolution (Storn and Price 1997), each trial moving towards
/// one of the best fifth as in JADE (Zhang and Sanderson 2009). It stops when the population's costs agree to
/// `tolerance`, or after a number of generations in proportion to the dimensions.
[[nodiscard]] CostedPoint evolve(std::size_t dimensions, const std::function<double(std::span<const double>)>& cost,
                                 double tolerance, Random& random);

}  // namespace stratawave::detail
