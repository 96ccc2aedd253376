#pragma once

#include <span>
#include <vector>

#include "stratawave/inversion/inversion.hpp"

namespace stratawave {

/// The picks whose midpoint lies between two distances, freed of topography, dip and trigger errors: each is the time
/// on the station's level column plus the pick's residual from the line's model. `predicted` is that model's time for
/// each pick.
[[nodiscard]] std::vector<ReducedTime> reduce_first_breaks(std::span<const FirstBreak> picks,
                                                           std::span<const double> predicted,
                                                           const DepthColumn& velocity, double from, double to);

}  // namespace stratawave
