#include "stratawave/refraction/surface.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {

double GroundSurface::elevation_at(double distance) const {
  return distances.empty() ? 0.0 : interpolate(distances, elevations, distance);
}

void GroundSurface::validate() const {
  require(distances.size() == elevations.size(), "the ground surface needs one elevation for each distance");
  for (std::size_t i = 0; i < distances.size(); ++i) {
    require(std::isfinite(distances[i]) && std::isfinite(elevations[i]), "the ground surface must be finite");
    require(i == 0 || distances[i] > distances[i - 1], "the distances of the ground surface must rise");
  }
}

}  // namespace stratawave
