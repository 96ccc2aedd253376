#pragma once

#include <span>
#include <vector>

#include "stratawave/modes/detail/kernels.hpp"

namespace stratawave::detail {

/// The slowest Rayleigh roots at each frequency in rising order: `wanted` or more, or all that there are.
///
/// The mode count rises at a root with positive group velocity and falls at one with negative, so it is blind to a pair
/// with one of each. This takes the count on a ladder of velocities, finds the roots that it shows, and divides them
/// out of the secular function. A pair between two rungs then leaves a dip, on which finer ladders close in.
[[nodiscard]] std::vector<std::vector<double>> sweep_roots(const Medium& medium, const Kernels& kernels,
                                                           std::span<const double> frequencies, std::size_t wanted,
                                                           double tolerance);

}  // namespace stratawave::detail
