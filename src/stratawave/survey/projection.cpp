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
#include "stratawave/formats/text.hpp"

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

/// Left as they are on a polar grid, whose axes both run along meridians.
void read_directions(const OGRSpatialReference& reference, CoordinateSystem& system) {
  std::array<std::string, 2> directions;
  for (std::size_t i = 0; i < 2; ++i) {
    OGRAxisOrientation orientation = OAO_Other;
    reference.GetAxis(nullptr, std::abs(reference.GetDataAxisToSRSAxisMapping().at(i)) - 1, &orientation);
    directions.at(i) = lower_case(OSRAxisEnumToName(orientation));
  }
  const auto runs_north = [](const std::string& direction) { return direction.ends_with("th"); };
  if (runs_north(directions[0]) != runs_north(directions[1]) && directions[0] != "other" && directions[1] != "other")
    std::tie(system.x_direction, system.y_direction) = std::pair(directions[0], directions[1]);
  if (reference.IsCompound() == 0) return;
  OGRAxisOrientation vertical = OAO_Up;
  reference.GetAxis(nullptr, 2, &vertical);
  system.metres_per_height_unit = (vertical == OAO_Down ? -1.0 : 1.0) * reference.GetTargetLinearUnits("VERT_CS");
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
  CoordinateSystem system{name, text != nullptr ? text : "", reference.GetTargetLinearUnits("PROJCS")};
  read_directions(reference, system);
  return system;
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

std::optional<GpsPoint> gps_of(MapPoint point, const CoordinateSystem& system) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const bool found =
      transformation(reference_from(system.wkt), reference_from("EPSG:4326"))->Transform(1, &point.x, &point.y) != 0;
  return found ? std::optional(GpsPoint{point.y, point.x}) : std::nullopt;
}

bool is_within_area(MapPoint point, const CoordinateSystem& system) {
  const std::optional<GpsPoint> place = gps_of(point, system);
  return place && covers(reference_from(system.wkt), *place);
}

GroundPlane::GroundPlane(const CoordinateSystem& system, MapPoint origin)
    : origin_(origin), per_x_{system.metres_per_unit, 0.0}, per_y_{0.0, system.metres_per_unit} {
  if (system.is_local() || !is_within_area(origin, system)) return;
  // On the grid's own datum, so that no shift between datums comes into it.
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const OGRSpatialReference grid = reference_from(system.wkt);
  OGRSpatialReference globe;
  globe.CopyGeogCSFrom(&grid);
  globe.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
  const double step = 10.0 / system.metres_per_unit;
  std::array xs{origin.x - step, origin.x + step, origin.x, origin.x};
  std::array ys{origin.y, origin.y, origin.y - step, origin.y + step};
  if (transformation(grid, globe)->Transform(4, xs.data(), ys.data()) == 0) return;
  const double radians = globe.GetAngularUnits();
  const double squared_eccentricity = globe.GetSquaredEccentricity();
  // The chord between two points of the ellipsoid, in the horizontal plane at the first of all.
  const auto in_space = [&](std::size_t i) {
    const double latitude = radians * ys.at(i);
    const double longitude = radians * (xs.at(i) - xs[0]);
    const double radius =
        globe.GetSemiMajor() / std::sqrt(1.0 - squared_eccentricity * std::pow(std::sin(latitude), 2));
    const double outward = radius * std::cos(latitude) * std::cos(longitude);
    const double along_axis = radius * (1.0 - squared_eccentricity) * std::sin(latitude);
    return MapPoint{radius * std::cos(latitude) * std::sin(longitude),
                    along_axis * std::cos(radians * ys[0]) - outward * std::sin(radians * ys[0])};
  };
  const auto slope = [&](std::size_t from) {
    return MapPoint{(in_space(from + 1).x - in_space(from).x) / (2.0 * step),
                    (in_space(from + 1).y - in_space(from).y) / (2.0 * step)};
  };
  per_x_ = slope(0);
  per_y_ = slope(2);
}

MapPoint GroundPlane::to_ground(MapPoint place) const {
  const double x = place.x - origin_.x;
  const double y = place.y - origin_.y;
  return {x * per_x_.x + y * per_y_.x, x * per_x_.y + y * per_y_.y};
}

MapPoint GroundPlane::to_map(MapPoint ground) const {
  const double determinant = per_x_.x * per_y_.y - per_y_.x * per_x_.y;
  return {origin_.x + (ground.x * per_y_.y - ground.y * per_y_.x) / determinant,
          origin_.y + (ground.y * per_x_.x - ground.x * per_x_.y) / determinant};
}

double GroundPlane::distance_between(MapPoint first, MapPoint second) const {
  return std::hypot(to_ground(second).x - to_ground(first).x, to_ground(second).y - to_ground(first).y);
}

LinePath straight_path_on(std::span<const MapPoint> points, const CoordinateSystem& system) {
  if (system.is_local() || points.empty()) return straight_path_through(points, system.metres_per_unit);
  const GroundPlane plane(system, points[points.size() / 2]);
  std::vector<MapPoint> ground;
  for (const MapPoint& point : points) ground.push_back(plane.to_ground(point));
  LinePath path = straight_path_through(ground, 1.0);
  for (PathPoint& point : path.points) point.place = plane.to_map(point.place);
  return path;
}

}  // namespace stratawave
