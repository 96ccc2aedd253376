#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/refraction/surface.hpp"

namespace stratawave {

/// Easting and northing, in the units of the survey's coordinate system.
struct MapPoint {
  double x = 0.0;
  double y = 0.0;
};

struct PathPoint {
  double distance = 0.0;  ///< Along the line, m.
  MapPoint place;
};

/// Where a point lies relative to a line, m.
struct LinePosition {
  double distance = 0.0;
  double off_line = 0.0;
};

/// The course of a line on the map and its ground surface. Either may be unknown.
struct LinePath {
  std::vector<PathPoint> points;  ///< None, or at least two by rising distance.
  GroundSurface surface;

  /// Linear between the points. Beyond the ends the line goes straight on, in the direction of its last 20 m.
  [[nodiscard]] std::optional<MapPoint> place_at(double distance) const;
  /// Level beyond the ends.
  [[nodiscard]] std::optional<double> elevation_at(double distance) const;
  /// The nearest place on the line, which must have points.
  [[nodiscard]] LinePosition locate(MapPoint point) const;
};

/// The straight line that passes closest to the points (total least squares). Distance is 0 abreast of the first point
/// and rises towards the last. Throws std::invalid_argument if the points are all at one place.
[[nodiscard]] LinePath straight_path_through(std::span<const MapPoint> points, double metres_per_unit);

}  // namespace stratawave
