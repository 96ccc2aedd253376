#pragma once

#include <vector>

namespace stratawave {

/// The elevation of the ground along a line. With no points the ground is flat at elevation 0.
struct GroundSurface {
  std::vector<double> distances;   ///< Horizontal distance along the line, rising, m.
  std::vector<double> elevations;  ///< One for each distance, positive up, m.

  /// Linear between the points, and level beyond the first and the last.
  [[nodiscard]] double elevation_at(double distance) const;
  /// Throws std::invalid_argument unless the points are finite and paired, and their distances rise.
  void validate() const;
};

}  // namespace stratawave
