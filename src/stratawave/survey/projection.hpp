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

/// Easting and northing, whatever axis order the authority prescribes. Throws std::invalid_argument for a point far
/// outside the area that the system is made for, as when latitude and longitude are swapped.
[[nodiscard]] std::vector<MapPoint> project_gps(std::span<const GpsPoint> points, const CoordinateSystem& system);

/// Whether the point lies in or near the area that the system is made for.
[[nodiscard]] bool is_within_area(MapPoint point, const CoordinateSystem& system);

}  // namespace stratawave
