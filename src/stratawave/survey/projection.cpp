#include "stratawave/survey/projection.hpp"

#include <cpl_conv.h>
#include <cpl_error.h>
#include <fmt/format.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

OGRSpatialReference reference_from(const std::string& text) {
  OGRSpatialReference reference;
  require(reference.SetFromUserInput(text.c_str(), OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) ==
              OGRERR_NONE,
          "this is no coordinate system that GDAL knows");
  reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  return reference;
}

std::unique_ptr<OGRCoordinateTransformation> transformation(const OGRSpatialReference& from,
                                                            const OGRSpatialReference& to) {
  std::unique_ptr<OGRCoordinateTransformation> result(OGRCreateCoordinateTransformation(&from, &to));
  require(result != nullptr, "GDAL cannot convert between GPS and this coordinate system");
  return result;
}

bool covers(const OGRSpatialReference& reference, GpsPoint point) {
  constexpr double margin = 4.0;  // degrees: a zone is often used a little beyond its edge
  double west = 0.0;
  double south = 0.0;
  double east = 0.0;
  double north = 0.0;
  if (!reference.GetAreaOfUse(&west, &south, &east, &north, nullptr) || west < -360.0) return true;
  if (east < west) east += 360.0;
  const double from_middle = std::remainder(point.longitude - 0.5 * (west + east), 360.0);
  return std::abs(from_middle) <= 0.5 * (east - west) + margin && point.latitude >= south - margin &&
         point.latitude <= north + margin;
}

}  // namespace

CoordinateSystem find_coordinate_system(const std::string& name) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const OGRSpatialReference reference = reference_from(name);
  require(reference.IsProjected() != 0, "this coordinate system is not a map projection");
  char* text = nullptr;
  const std::array<const char*, 2> options{"FORMAT=WKT2_2019", nullptr};
  reference.exportToWkt(&text, options.data());
  const std::unique_ptr<char, decltype(&VSIFree)> owner(text, &VSIFree);
  return {name, text != nullptr ? text : "", reference.GetLinearUnits()};
}

std::string utm_zone_of(GpsPoint point) {
  const int zone = std::clamp(static_cast<int>((std::remainder(point.longitude, 360.0) + 180.0) / 6.0) + 1, 1, 60);
  return fmt::format("EPSG:{}", (point.latitude >= 0.0 ? 32600 : 32700) + zone);
}

std::vector<MapPoint> project_gps(std::span<const GpsPoint> points, const CoordinateSystem& system) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const OGRSpatialReference target = reference_from(system.wkt);
  const auto to_map = transformation(reference_from("EPSG:4326"), target);
  std::vector<MapPoint> places;
  for (const GpsPoint& point : points) {
    MapPoint place{point.longitude, point.latitude};
    if (!covers(target, point) || to_map->Transform(1, &place.x, &place.y) == 0) {
      throw std::invalid_argument(fmt::format("latitude {:.5f}, longitude {:.5f} lies outside the area of {}",
                                              point.latitude, point.longitude, system.name));
    }
    places.push_back(place);
  }
  return places;
}

bool is_within_area(MapPoint point, const CoordinateSystem& system) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const OGRSpatialReference source = reference_from(system.wkt);
  return transformation(source, reference_from("EPSG:4326"))->Transform(1, &point.x, &point.y) != 0 &&
         covers(source, {point.y, point.x});
}

}  // namespace stratawave
