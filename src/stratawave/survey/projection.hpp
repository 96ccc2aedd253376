#pragma once

#include <span>
#include <string>
#include <vector>

#include "stratawave/survey/line_path.hpp"

namespace stratawave {

/// A projected coordinate system. With an empty name, a local grid in metres.
struct CoordinateSystem {
  std::string name;  ///< As the user wrote it, such as "EPSG:32639".
  std::string wkt;
  double metres_per_unit = 1.0;
  double metres_per_height_unit = 1.0;  ///< Of the vertical system, if one is named; negative if it counts downwards.
  std::string x_direction = "east";     ///< In which x rises: "east", "west", "north" or "south".
  std::string y_direction = "north";

  [[nodiscard]] bool is_local() const { return name.empty(); }
};

/// WGS 84, degrees; north and east are positive.
struct GpsPoint {
  double latitude = 0.0;
  double longitude = 0.0;
};

/// From an authority code, WKT or a PROJ string; never from a file or the network. Throws std::invalid_argument if GDAL
/// does not know it or it is not projected.
[[nodiscard]] CoordinateSystem find_coordinate_system(const std::string& name);

/// The code of the WGS 84 UTM zone that holds the point, such as "EPSG:32639".
[[nodiscard]] std::string utm_zone_of(GpsPoint point);

/// Easting and northing (or the grid's own two axes), whatever order the authority prescribes. Throws
/// std::invalid_argument for a point far outside the area that the system is made for, as when latitude and longitude
/// are swapped.
[[nodiscard]] std::vector<MapPoint> project_gps(std::span<const GpsPoint> points, const CoordinateSystem& system);

/// Nothing if the point is outside what the projection can hold.
[[nodiscard]] std::optional<GpsPoint> gps_of(MapPoint point, const CoordinateSystem& system);

/// The ground around one point of a grid, as metres east and north of it on the ellipsoid. It takes out the grid's
/// unit, the directions of its axes and its scale factor, which may differ with direction. Outside the area that the
/// grid is made for, it takes out the unit alone.
class GroundPlane {
 public:
  GroundPlane(const CoordinateSystem& system, MapPoint origin);

  [[nodiscard]] MapPoint to_ground(MapPoint place) const;
  [[nodiscard]] MapPoint to_map(MapPoint ground) const;
  /// m
  [[nodiscard]] double distance_between(MapPoint first, MapPoint second) const;

 private:
  MapPoint origin_;
  MapPoint per_x_;
  MapPoint per_y_;
};

/// As straight_path_through, with distances on the ground.
[[nodiscard]] LinePath straight_path_on(std::span<const MapPoint> points, const CoordinateSystem& system);

/// Whether the point lies in or near the area that the system is made for.
[[nodiscard]] bool is_within_area(MapPoint point, const CoordinateSystem& system);

}  // namespace stratawave
