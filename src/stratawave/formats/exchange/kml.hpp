#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stratawave/formats/exchange/gis.hpp"

namespace stratawave {

struct KmlPlace {
  std::string name;
  std::vector<std::string> description;  ///< Lines of plain text.
  std::vector<MapVertex> vertices;       ///< One for a point, more for a line. They are laid on the viewer's ground.
};

/// A KML 2.2 document in WGS 84 from places on the projected system `crs_wkt`. Throws std::invalid_argument if GDAL
/// cannot convert one of them.
[[nodiscard]] std::string format_kml(const std::string& title, const std::vector<KmlPlace>& places,
                                     const std::string& crs_wkt);

}  // namespace stratawave
